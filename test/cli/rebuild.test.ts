import { sql } from "drizzle-orm";
import {
  type AnySQLiteColumn,
  blob,
  check,
  index,
  integer,
  numeric,
  primaryKey,
  type SQLiteColumnBuilderBase,
  sqliteTable,
  text,
} from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { onD1 } from "./support/migrating.ts";

const id = () => integer().primaryKey();

function family(name: SQLiteColumnBuilderBase) {
  const parents = sqliteTable("parents", { id: id(), name }, (t) => [index("by_name").on(t.name)]);
  const childOf = (
    table: string,
    parent: () => AnySQLiteColumn,
    onDelete?: "cascade" | "set null" | "restrict",
  ) => sqliteTable(table, { id: id(), parent: integer().references(parent, { onDelete }) });
  const cascading = childOf("cascading", () => parents.id, "cascade");
  return [
    parents,
    cascading,
    childOf("nulling", () => parents.id, "set null"),
    childOf("restricting", () => parents.id, "restrict"),
    childOf("plain", () => parents.id),
    childOf("grandchildren", () => cascading.id, "cascade"),
  ];
}

const CHILDREN = ["cascading", "nulling", "restricting", "plain", "grandchildren"];
const FAMILY_ROWS = `INSERT INTO parents VALUES (1, 'Ada'), (2, 'Bo');
  ${CHILDREN.map((table) => `INSERT INTO ${table} VALUES (1, 1), (2, 2);`).join("\n")}`;

test(
  "making a parent's column NOT NULL keeps its children and their references",
  onD1(async ({ migrateTo, byHand, query }) => {
    await migrateTo(family(text()));
    await byHand(FAMILY_ROWS);
    const schemaBefore = await query("SELECT type, name FROM sqlite_schema ORDER BY name");
    await migrateTo(family(text().notNull()));

    for (const table of CHILDREN)
      expect(await query(`SELECT group_concat(id || '>' || parent) FROM ${table}`)).toEqual([["1>1,2>2"]]);
    expect(await query("SELECT type, name FROM sqlite_schema ORDER BY name")).toEqual(schemaBefore);
    await expect(query("INSERT INTO parents VALUES (3, NULL)")).rejects.toThrow("NOT NULL");
    await expect(query("DELETE FROM parents WHERE id = 1")).rejects.toThrow("FOREIGN KEY");
    await byHand("DELETE FROM restricting; DELETE FROM plain; DELETE FROM parents WHERE id = 1;");
    expect(await query("SELECT id FROM grandchildren")).toEqual([[2]]);
    expect(await query("SELECT parent FROM nulling ORDER BY id")).toEqual([[null], [2]]);
  }),
);

test(
  "a migration that the rows do not fit fails whole",
  onD1(async ({ migrateTo, byHand, query }) => {
    await migrateTo(family(text()));
    await byHand(FAMILY_ROWS);
    await query("UPDATE parents SET name = NULL WHERE id = 2");
    await expect(migrateTo(family(text().notNull()))).rejects.toThrow(
      /changed nothing: NOT NULL.*parents\.name/,
    );
    expect(await query("SELECT count(*) FROM parents, grandchildren")).toEqual([[4]]);
  }),
);

test(
  "a column added while another changes is NULL or its default, not its own name",
  onD1(async ({ migrateTo, byHand, query }) => {
    await migrateTo([sqliteTable("notes", { id: id(), title: text(), rank: integer() })]);
    await byHand("INSERT INTO notes VALUES (1, 'First', NULL);");
    const columns = { title: text().notNull(), rank: integer().notNull().default(7) };
    await migrateTo([
      sqliteTable("notes", { id: id(), ...columns, extra: text(), state: text().notNull().default("new") }),
    ]);
    expect(await query("SELECT title, rank, extra, state FROM notes")).toEqual([["First", 7, null, "new"]]);
  }),
);

test(
  "an added reference keeps its ON DELETE, and one that rows break is refused by name",
  onD1(async ({ migrateTo, byHand, query }) => {
    const owners = sqliteTable("owners", { id: id() });
    const owner = () => integer().references(() => owners.id, { onDelete: "cascade" });
    await migrateTo([owners, sqliteTable("pets", { id: id(), vet: integer() })]);
    const added = await migrateTo([
      owners,
      sqliteTable("pets", { id: id(), vet: integer(), owner: owner() }),
    ]);
    expect(added).not.toContain("DROP TABLE");
    await byHand(
      "INSERT INTO owners VALUES (1), (2); INSERT INTO pets VALUES (1, 9, 1), (2, 9, 2); DELETE FROM owners WHERE id = 1;",
    );
    expect(await query("SELECT id FROM pets")).toEqual([[2]]);
    await expect(
      migrateTo([owners, sqliteTable("pets", { id: id(), vet: owner(), owner: owner() })]),
    ).rejects.toThrow("rows of pets refer to missing rows");
  }),
);

test(
  "long chains of self and circular cascades survive",
  onD1(async ({ migrateTo, byHand, query }) => {
    const cascade = { onDelete: "cascade" } as const;
    const models = (label: string) => {
      const hens = sqliteTable("hens", {
        id: id(),
        label: text().default(label),
        mother: integer().references((): AnySQLiteColumn => hens.id, cascade),
        leader: integer()
          .notNull()
          .references((): AnySQLiteColumn => hens.id, cascade),
        egg: integer().references((): AnySQLiteColumn => eggs.id, cascade),
      });
      const eggs = sqliteTable("eggs", {
        id: id(),
        hen: integer()
          .notNull()
          .references(() => hens.id, cascade),
      });
      return [hens, eggs];
    };
    await migrateTo(models("old"));
    await byHand(`PRAGMA defer_foreign_keys = on;
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)
      INSERT INTO hens (id, mother, leader, egg) SELECT i, nullif(i - 1, 0), min(i + 1, 40), nullif(i - 1, 0) FROM n;
      INSERT INTO eggs SELECT id, id FROM hens;`);
    const rows = "SELECT * FROM hens LEFT JOIN eggs USING (id)";
    const before = await query(rows);
    await migrateTo(models("new"));
    expect(await query(rows)).toEqual(before);
  }),
);

test(
  "triggers, views, indexes and counters survive, and no trigger fires",
  onD1(async ({ migrateTo, byHand, query }) => {
    const models = (label: string) => {
      const jobs = sqliteTable("jobs", {
        id: integer().primaryKey({ autoIncrement: true }),
        label: text().default(label),
      });
      return [
        jobs,
        sqliteTable("steps", { job: integer().references(() => jobs.id, { onDelete: "cascade" }) }),
      ];
    };
    await migrateTo(models("old"));
    await byHand(`INSERT INTO jobs (id) VALUES (1), (50); DELETE FROM jobs WHERE id = 50; INSERT INTO steps (rowid, job) VALUES (7, 1);
      CREATE TABLE audit (event);
      CREATE INDEX by_label ON jobs (lower(label));
      CREATE VIEW labels AS SELECT label FROM jobs;
      CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN INSERT INTO audit VALUES (CASE WHEN 1 THEN 'added' END); END;
      CREATE TRIGGER step_gone AFTER DELETE ON steps BEGIN INSERT INTO audit VALUES ('gone'); END;`);
    await migrateTo(models("new"));

    expect(await query("SELECT * FROM audit")).toEqual([]);
    expect(await query("SELECT rowid, job FROM steps")).toEqual([[7, 1]]);
    expect(await query("INSERT INTO jobs DEFAULT VALUES RETURNING id")).toEqual([[51]]);
    expect(await query("SELECT * FROM labels ORDER BY 1")).toEqual([["new"], ["old"]]);
    expect(await query("SELECT count(*) FROM jobs INDEXED BY by_label WHERE lower(label) = 'new'")).toEqual([
      [1],
    ]);
    await query("DELETE FROM steps");
    expect(await query("SELECT * FROM audit")).toEqual([["added"], ["gone"]]);
  }),
);

test(
  "what Drizzle cannot say stays as it was",
  onD1(async ({ migrateTo, byHand, query }) => {
    await byHand(`CREATE TABLE words (
        word TEXT COLLATE NOCASE, n INT, raw ANY, tag TEXT UNIQUE ON CONFLICT IGNORE, PRIMARY KEY (word, n DESC)
      ) WITHOUT ROWID, STRICT;
      CREATE TABLE visits (id INT PRIMARY KEY, at DATETIME, next INT REFERENCES visits DEFERRABLE INITIALLY DEFERRED);
      INSERT INTO words VALUES ('Hello', 9007199254740993, '007', 'a');`);
    const words = sqliteTable(
      "words",
      { word: text(), n: integer(), raw: blob(), tag: text().notNull().unique(), price: numeric() },
      (t) => [primaryKey({ columns: [t.word, t.n] })],
    );
    const visits = sqliteTable(
      "visits",
      { id: id(), at: text(), next: integer().references((): AnySQLiteColumn => visits.id) },
      (t) => [check("not_itself", sql`${t.next} != ${t.id}`)],
    );
    const migration = await migrateTo([words, visits]);

    for (const kept of [
      "WITHOUT ROWID, STRICT",
      '"n" DESC',
      '"id" INT PRIMARY KEY',
      '"at" DATETIME',
      "INITIALLY DEFERRED",
    ]) {
      expect(migration).toContain(kept);
    }
    await query("INSERT INTO words (word, n, tag) VALUES ('Other', 1, 'a')");
    expect(await query("SELECT n || '', raw FROM words WHERE word IN ('HELLO', 'OTHER')")).toEqual([
      ["9007199254740993", "007"],
    ]);
  }),
);

test(
  "renames keep the data, and a dropped parent spares the children that stay",
  onD1(async ({ migrateTo, byHand, query }) => {
    const shelves = sqliteTable("shelves", { id: id() });
    const shelf = integer().references(() => shelves.id, { onDelete: "cascade" });
    await migrateTo([shelves, sqliteTable("books", { id: id(), name: text().unique(), shelf })]);
    await byHand(`INSERT INTO shelves VALUES (1); INSERT INTO books VALUES (1, 'Emma', 1);
      CREATE VIEW catalogue AS SELECT name FROM books;`);
    const volumes = sqliteTable("volumes", { id: id(), title: text().unique() });
    await migrateTo([volumes], { renames: ["name=title", "books=volumes"], allowDrop: true });
    expect(await query("SELECT * FROM volumes, catalogue")).toEqual([[1, "Emma", "Emma"]]);
    await expect(query("SELECT * FROM shelves")).rejects.toThrow("no such table");
  }),
);

test(
  "a key added to a keyless table takes its rowids",
  onD1(async ({ migrateTo, byHand, query }) => {
    await byHand(
      "CREATE TABLE lines (body text); INSERT INTO lines (rowid, body) VALUES (4, 'a'), (9, 'b');",
    );
    await migrateTo([sqliteTable("lines", { id: id(), body: text() })]);
    expect(await query("SELECT id || body FROM lines")).toEqual([["4a"], ["9b"]]);
  }),
);

test(
  "an AUTOINCREMENT counter outlives a rename with a rebuild, in an empty table and in its child",
  onD1(async ({ migrateTo, byHand, query }) => {
    const models = (name: string) => {
      const counted = () => integer().primaryKey({ autoIncrement: true });
      const jobs = sqliteTable(name, { id: counted(), label: text().default(name) });
      const job = integer().references(() => jobs.id, { onDelete: "cascade" });
      return [jobs, sqliteTable("steps", { id: counted(), job })];
    };
    await migrateTo(models("jobs"));
    await byHand("INSERT INTO jobs (id) VALUES (50); INSERT INTO steps VALUES (70, 50); DELETE FROM jobs;");
    await migrateTo(models("Tasks"), { renames: ["jobs=Tasks"] });
    expect(await query("INSERT INTO Tasks DEFAULT VALUES RETURNING id")).toEqual([[51]]);
    expect(await query("INSERT INTO steps DEFAULT VALUES RETURNING id")).toEqual([[71]]);
  }),
);
