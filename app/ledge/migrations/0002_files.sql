-- Files, their shares and links, and the ledger of objects in R2.

CREATE TABLE ledge_files (
  id text PRIMARY KEY NOT NULL,
  name text NOT NULL,
  is_folder integer DEFAULT false NOT NULL,
  folder_id text REFERENCES ledge_files (id),
  owner_id text REFERENCES ledge_users (id) ON DELETE set null,
  object_key text,
  size integer,
  mime_type text,
  favorite integer DEFAULT false NOT NULL,
  trashed_at integer,
  trashed_with_folder integer DEFAULT false NOT NULL,
  created_at integer NOT NULL
);
CREATE INDEX ledge_files_folder ON ledge_files (folder_id, name);
CREATE INDEX ledge_files_owner ON ledge_files (owner_id, folder_id, name);
CREATE INDEX ledge_files_object ON ledge_files (object_key);
CREATE UNIQUE INDEX ledge_files_name ON ledge_files (owner_id, ifnull(folder_id, ''), name) WHERE trashed_at is null;

CREATE TABLE ledge_file_shares (
  id text PRIMARY KEY NOT NULL,
  file_id text NOT NULL REFERENCES ledge_files (id) ON DELETE cascade,
  email text,
  team_id text REFERENCES ledge_teams (id) ON DELETE cascade,
  created_at integer NOT NULL
);
CREATE UNIQUE INDEX ledge_file_shares_email ON ledge_file_shares (file_id, email);
CREATE UNIQUE INDEX ledge_file_shares_team ON ledge_file_shares (file_id, team_id);
CREATE INDEX ledge_file_shares_by_email ON ledge_file_shares (email);
CREATE INDEX ledge_file_shares_by_team ON ledge_file_shares (team_id);

CREATE TABLE ledge_file_links (
  id text PRIMARY KEY NOT NULL,
  file_id text NOT NULL REFERENCES ledge_files (id) ON DELETE cascade,
  expires_at integer NOT NULL,
  created_at integer NOT NULL
);
CREATE INDEX ledge_file_links_file ON ledge_file_links (file_id);

CREATE TABLE ledge_objects (
  "key" text PRIMARY KEY NOT NULL,
  upload_id text,
  upload text,
  due_at integer,
  removing integer DEFAULT false NOT NULL
);
CREATE UNIQUE INDEX ledge_objects_upload_id_unique ON ledge_objects (upload_id);
CREATE INDEX ledge_objects_due ON ledge_objects (due_at);

-- Triggers, so that these hold for every way in which a row can come or go.
CREATE TRIGGER ledge_files_claim AFTER INSERT ON ledge_files WHEN new.object_key IS NOT NULL
BEGIN
  SELECT RAISE(ABORT, 'The contents of this file are no longer stored.')
  WHERE NOT EXISTS (SELECT 1 FROM ledge_objects WHERE "key" = new.object_key AND NOT removing);
  UPDATE ledge_objects SET due_at = NULL, upload_id = NULL, upload = NULL WHERE "key" = new.object_key;
END ;

-- D1's Time Travel can bring a row back for 30 days, so its object stays that long, and an hour more.
CREATE TRIGGER ledge_files_release AFTER DELETE ON ledge_files WHEN old.object_key IS NOT NULL
BEGIN
  UPDATE ledge_objects SET due_at = (unixepoch() + (30 * 24 + 1) * 3600) * 1000 WHERE "key" = old.object_key;
END ;
