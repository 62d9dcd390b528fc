-- The users of the local app. Nothing seeds a deployed one.
INSERT OR IGNORE INTO ledge_users (id, name, email, email_verified, role, created_at, updated_at)
SELECT column1, column2, column3, 1, column4, unixepoch() * 1000, unixepoch() * 1000
FROM (
  VALUES
    ('00000000-0000-4000-8000-000000000001', 'Admin', 'admin@example.com', 'admin'),
    ('00000000-0000-4000-8000-000000000002', 'Editor', 'editor@example.com', 'editor'),
    ('00000000-0000-4000-8000-000000000003', 'Author', 'author@example.com', 'author'),
    ('00000000-0000-4000-8000-000000000004', 'Second Author', 'author2@example.com', 'author'),
    ('00000000-0000-4000-8000-000000000005', 'Reader', 'reader@example.com', 'reader')
);
