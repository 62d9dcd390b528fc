-- The highest key that each table has had, and what an undo needs to know about a commit.

CREATE TABLE ledge_keys (
  table_name text PRIMARY KEY NOT NULL,
  last_key integer NOT NULL
);
-- Rows that have been deleted already are known from the change log.
INSERT INTO ledge_keys (table_name, last_key)
SELECT table_name, max(row_key ->> 0) FROM ledge_changes
WHERE json_array_length(row_key) = 1 AND json_type(row_key, '$[0]') = 'integer'
GROUP BY table_name;

ALTER TABLE ledge_changes ADD COLUMN added text;

ALTER TABLE ledge_commits ADD COLUMN undoable integer DEFAULT true NOT NULL;
ALTER TABLE ledge_commits ADD COLUMN undo_depth integer DEFAULT 0 NOT NULL;
ALTER TABLE ledge_commits ADD COLUMN effects text;
ALTER TABLE ledge_commits ADD COLUMN action_keys text;
UPDATE ledge_commits SET undo_depth = 1 WHERE event = 'undid';
UPDATE ledge_commits SET effects = sent.kinds
FROM (SELECT commit_id, json_group_array(DISTINCT kind) AS kinds FROM ledge_outbox GROUP BY commit_id) AS sent
WHERE sent.commit_id = ledge_commits.id;
