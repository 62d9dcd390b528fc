-- What business rules need: which operations caused a change, which fields `prepare` set, and the last numbers given.

ALTER TABLE ledge_changes ADD COLUMN causes text;
ALTER TABLE ledge_changes ADD COLUMN prepared text;

CREATE TABLE ledge_numbers (
  series text PRIMARY KEY NOT NULL,
  last_number integer NOT NULL
);
