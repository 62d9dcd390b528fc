-- Written by `npm run db:generate`.
ALTER TABLE "posts" ADD COLUMN "cover_id" text REFERENCES "ledge_files" ("id");
CREATE INDEX "posts_cover" ON "posts" ("cover_id");
