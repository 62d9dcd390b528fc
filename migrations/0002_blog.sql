-- Written by `npm run db:generate`.
CREATE TABLE "categories" (
  "id" integer PRIMARY KEY NOT NULL,
  "name" text(60) NOT NULL
);
CREATE TABLE "posts" (
  "id" integer PRIMARY KEY NOT NULL,
  "title" text(200) NOT NULL,
  "slug" text(120) NOT NULL,
  "content" text NOT NULL,
  "published" integer NOT NULL DEFAULT 0,
  "published_at" integer,
  "author_id" text NOT NULL,
  "category_id" integer,
  "editor_notes" text,
  "created_at" integer NOT NULL,
  FOREIGN KEY ("author_id") REFERENCES "ledge_users" ("id"),
  FOREIGN KEY ("category_id") REFERENCES "categories" ("id") ON DELETE SET NULL
);
CREATE TABLE "comments" (
  "id" integer PRIMARY KEY NOT NULL,
  "post_id" integer NOT NULL,
  "author_id" text NOT NULL,
  "body" text NOT NULL,
  "created_at" integer NOT NULL,
  FOREIGN KEY ("post_id") REFERENCES "posts" ("id") ON DELETE CASCADE,
  FOREIGN KEY ("author_id") REFERENCES "ledge_users" ("id")
);
CREATE TABLE "tags" (
  "id" integer PRIMARY KEY NOT NULL,
  "name" text(40) NOT NULL
);
CREATE TABLE "post_tags" (
  "post_id" integer NOT NULL,
  "tag_id" integer NOT NULL,
  PRIMARY KEY ("post_id", "tag_id"),
  FOREIGN KEY ("post_id") REFERENCES "posts" ("id") ON DELETE CASCADE,
  FOREIGN KEY ("tag_id") REFERENCES "tags" ("id") ON DELETE CASCADE
);
CREATE INDEX "posts_published_at" ON "posts" ("published_at");
CREATE INDEX "posts_author" ON "posts" ("author_id");
CREATE INDEX "posts_category" ON "posts" ("category_id");
CREATE UNIQUE INDEX "posts_slug_unique" ON "posts" ("slug");
CREATE INDEX "comments_post" ON "comments" ("post_id");
CREATE INDEX "comments_author" ON "comments" ("author_id");
CREATE INDEX "post_tags_tag" ON "post_tags" ("tag_id");
CREATE UNIQUE INDEX "categories_name_unique" ON "categories" ("name");
CREATE UNIQUE INDEX "tags_name_unique" ON "tags" ("name");
