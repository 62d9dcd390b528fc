-- The list of commits, what undo and the trash need in the change log, saved views and preferences.

CREATE TABLE ledge_commits (
  id text PRIMARY KEY NOT NULL,
  at integer NOT NULL,
  actor_id text,
  actor_name text,
  impersonator_name text,
  event text NOT NULL,
  table_name text NOT NULL,
  subject text,
  size integer NOT NULL,
  "action" text,
  undone integer DEFAULT false NOT NULL
);
CREATE INDEX ledge_commits_at ON ledge_commits (at, id);
CREATE INDEX ledge_commits_actor ON ledge_commits (actor_id, at, id);

ALTER TABLE ledge_changes ADD COLUMN is_undo integer DEFAULT false NOT NULL;
ALTER TABLE ledge_changes ADD COLUMN undone integer DEFAULT false NOT NULL;
CREATE INDEX ledge_changes_trash ON ledge_changes (table_name, seq) WHERE event = 'DELETE' and not cascaded and not undone;

CREATE TABLE ledge_views (
  id text PRIMARY KEY NOT NULL,
  name text NOT NULL,
  table_name text NOT NULL,
  search text NOT NULL,
  shared integer DEFAULT false NOT NULL,
  owner_id text NOT NULL REFERENCES ledge_users (id) ON DELETE cascade
);
CREATE INDEX ledge_views_table ON ledge_views (table_name, name);
CREATE INDEX ledge_views_owner ON ledge_views (owner_id);

CREATE TABLE ledge_preferences (
  user_id text NOT NULL REFERENCES ledge_users (id) ON DELETE cascade,
  "key" text NOT NULL,
  value text NOT NULL,
  PRIMARY KEY (user_id, "key")
);
