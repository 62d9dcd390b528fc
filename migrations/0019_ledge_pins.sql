CREATE TABLE ledge_pins (
  id text PRIMARY KEY NOT NULL,
  name text NOT NULL,
  table_name text NOT NULL,
  search text NOT NULL,
  shared integer DEFAULT false NOT NULL,
  owner_id text NOT NULL REFERENCES ledge_users (id) ON DELETE CASCADE,
  created_at integer NOT NULL
);
CREATE INDEX ledge_pins_owner ON ledge_pins (owner_id);
