-- Ledge's own tables: people and their credentials, rate limits, the change log and the outbox.


CREATE TABLE ledge_passkeys (
  id text PRIMARY KEY NOT NULL,
  user_id text NOT NULL,
  name text,
  public_key text NOT NULL,
  credential_id text NOT NULL,
  counter integer NOT NULL,
  device_type text NOT NULL,
  backed_up integer NOT NULL,
  transports text,
  aaguid text,
  created_at integer NOT NULL,
  FOREIGN KEY (user_id) REFERENCES ledge_users(id) ON DELETE cascade
);

CREATE UNIQUE INDEX ledge_passkeys_credential_id_unique ON ledge_passkeys (credential_id);
CREATE INDEX ledge_passkeys_user ON ledge_passkeys (user_id);

CREATE TABLE ledge_sessions (
  id text PRIMARY KEY NOT NULL,
  token text NOT NULL,
  user_id text NOT NULL,
  view_as_id text,
  ip_address text,
  user_agent text,
  expires_at integer NOT NULL,
  created_at integer NOT NULL,
  updated_at integer NOT NULL,
  FOREIGN KEY (user_id) REFERENCES ledge_users(id) ON DELETE cascade,
  FOREIGN KEY (view_as_id) REFERENCES ledge_users(id) ON DELETE set null
);

CREATE UNIQUE INDEX ledge_sessions_token_unique ON ledge_sessions (token);
CREATE INDEX ledge_sessions_user ON ledge_sessions (user_id);
CREATE INDEX ledge_sessions_expiry ON ledge_sessions (expires_at);

CREATE TABLE ledge_teams (
  id text PRIMARY KEY NOT NULL,
  name text NOT NULL,
  created_at integer NOT NULL
);

CREATE UNIQUE INDEX ledge_teams_name_unique ON ledge_teams (name);

CREATE TABLE ledge_tokens (
  id text PRIMARY KEY NOT NULL,
  user_id text NOT NULL,
  name text NOT NULL,
  hash text NOT NULL,
  read_only integer NOT NULL,
  expires_at integer,
  last_used_at integer,
  created_at integer NOT NULL,
  FOREIGN KEY (user_id) REFERENCES ledge_users(id) ON DELETE cascade
);

CREATE UNIQUE INDEX ledge_tokens_hash_unique ON ledge_tokens (hash);
CREATE INDEX ledge_tokens_user ON ledge_tokens (user_id);

CREATE TABLE ledge_users (
  id text PRIMARY KEY NOT NULL,
  name text NOT NULL,
  email text NOT NULL,
  role text DEFAULT 'reader' NOT NULL,
  team_id text,
  suspended integer DEFAULT false NOT NULL,
  email_verified integer DEFAULT false NOT NULL,
  sign_ins_ended_at integer,
  created_at integer NOT NULL,
  updated_at integer NOT NULL,
  FOREIGN KEY (team_id) REFERENCES ledge_teams(id)
);

CREATE UNIQUE INDEX ledge_users_email_unique ON ledge_users (email);
CREATE INDEX ledge_users_team ON ledge_users (team_id);
CREATE INDEX ledge_users_role ON ledge_users (role);

CREATE TABLE ledge_verifications (
  id text PRIMARY KEY NOT NULL,
  identifier text NOT NULL,
  value text NOT NULL,
  expires_at integer NOT NULL,
  created_at integer NOT NULL,
  updated_at integer NOT NULL
);

CREATE INDEX ledge_verifications_identifier ON ledge_verifications (identifier);

CREATE TABLE ledge_rate_limits (
  "key" text PRIMARY KEY NOT NULL,
  count integer NOT NULL,
  resets_at integer NOT NULL
);

CREATE TABLE ledge_change_values (
  seq integer NOT NULL,
  side text NOT NULL,
  column_name text NOT NULL,
  value blob NOT NULL,
  PRIMARY KEY(seq, side, column_name),
  FOREIGN KEY (seq) REFERENCES ledge_changes(seq) ON DELETE cascade
);

CREATE TABLE ledge_changes (
  seq integer PRIMARY KEY AUTOINCREMENT NOT NULL,
  commit_id text NOT NULL,
  op integer NOT NULL,
  at integer NOT NULL,
  actor_id text,
  actor_name text,
  impersonator_id text,
  impersonator_name text,
  "action" text,
  verb text NOT NULL,
  table_name text NOT NULL,
  row_key text NOT NULL,
  old_key text,
  event text NOT NULL,
  cascaded integer NOT NULL,
  "before" text,
  "after" text
);

CREATE INDEX ledge_changes_commit ON ledge_changes (commit_id,op);
CREATE INDEX ledge_changes_row ON ledge_changes (table_name,row_key);

CREATE TABLE ledge_outbox (
  id text PRIMARY KEY NOT NULL,
  commit_id text NOT NULL,
  kind text NOT NULL,
  target text NOT NULL,
  summary text NOT NULL,
  payload text,
  state text NOT NULL,
  attempts integer NOT NULL,
  due_at integer,
  error text,
  receipt text,
  created_at integer NOT NULL
);

CREATE INDEX ledge_outbox_due ON ledge_outbox (due_at);
CREATE INDEX ledge_outbox_state ON ledge_outbox (state,created_at);
