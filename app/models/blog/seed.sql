INSERT OR IGNORE INTO categories (id, name) VALUES (1, 'Guides'), (2, 'Engineering'), (3, 'News');

INSERT OR IGNORE INTO tags (id, name) VALUES (1, 'models'), (2, 'permissions'), (3, 'forms'), (4, 'mail');

INSERT OR IGNORE INTO posts (id, title, slug, content, published, published_at, author_id, category_id, editor_notes, created_at) VALUES
(1, 'A table is all it takes', 'a-table-is-all-it-takes',
'This blog is five Drizzle tables and a page of rules. The sign-in, the forms, the panel and the API around them came with no further code.

## Add your own

Put a table in a file under `app/models`:

```ts
export const tasks = sqliteTable("tasks", {
  id: integer().primaryKey(),
  title: text().notNull(),
});
```

Run `npm run db:generate`, and it is in the panel.',
1, unixepoch('now', '-9 days'), '00000000-0000-4000-8000-000000000003', 1, 'A good first post to link from the README.', unixepoch('now', '-10 days')),
(2, 'One rule, obeyed everywhere', 'one-rule-obeyed-everywhere',
'A grant names a role, a verb, and perhaps some rows and fields. It becomes SQL, so lists, counts, searches and pickers all agree.

## See for yourself

- **Signed out**, you see published posts and their authors'' names.
- As `author@example.com` you also see your own draft, but not the editor''s notes on it.
- As `editor@example.com` you see everything, and can publish.

> A row that you may not read is not found. A field that you may not read does not exist.',
1, unixepoch('now', '-5 days'), '00000000-0000-4000-8000-000000000004', 2, NULL, unixepoch('now', '-6 days')),
(3, 'Two people, one record, nothing lost', 'two-people-one-record',
'Open a post in two windows. Change its title in one and its text in the other, then save both. Both changes stay, because a save writes only what changed.

Now change the title in both. The second save shows your value beside theirs, and asks which to keep.',
1, unixepoch('now', '-2 days'), '00000000-0000-4000-8000-000000000002', 2, NULL, unixepoch('now', '-3 days')),
(4, 'Mail that leaves with the commit', 'mail-that-leaves-with-the-commit',
'Publishing this draft changes a row and queues a mail in one transaction. If either is refused, neither happens.

Sign in as the editor, press **Publish**, and watch the terminal.',
0, NULL, '00000000-0000-4000-8000-000000000003', 1, 'Ready to go once the second paragraph is checked.', unixepoch('now', '-1 days')),
(5, 'What we are writing next', 'what-we-are-writing-next',
'A draft that only its author and the editors can see.',
0, NULL, '00000000-0000-4000-8000-000000000004', 3, 'Needs more than one sentence.', unixepoch('now'));

INSERT OR IGNORE INTO post_tags (post_id, tag_id) VALUES (1, 1), (1, 3), (2, 2), (3, 3), (4, 4);

INSERT OR IGNORE INTO comments (id, post_id, author_id, body, created_at) VALUES
(1, 1, '00000000-0000-4000-8000-000000000005', 'Does this work with a database that I already have?', unixepoch('now', '-8 days')),
(2, 1, '00000000-0000-4000-8000-000000000003', 'It does: run npm run adopt on the SQLite file or its dump.', unixepoch('now', '-7 days')),
(3, 2, '00000000-0000-4000-8000-000000000005', 'The Permissions screen shows all of this as one table.', unixepoch('now', '-4 days'));
