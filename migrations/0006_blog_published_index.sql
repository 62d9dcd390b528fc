-- Written by `npm run db:generate`.
CREATE INDEX "posts_published" ON "posts" ("published", "published_at");
