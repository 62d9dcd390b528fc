import { readdirSync, readFileSync } from "node:fs";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { onD1 } from "./support/migrating.ts";

const KIT = "app/ledge/migrations";

test(
  "renaming a table and its columns rewrites their history, value for value",
  onD1(async ({ migrateTo, byHand, query }) => {
    for (const name of readdirSync(KIT).toSorted()) await byHand(readFileSync(`${KIT}/${name}`, "utf8"));
    await migrateTo([sqliteTable("notes", { id: integer().primaryKey(), body: text(), size: real() })]);
    const logged = (seq, table, before) =>
      `insert into ledge_changes (seq, commit_id, op, at, table_name, row_key, event, cascaded, verb, before) values (${seq}, 'c', 0, 1, '${table}', '[1]', 'DELETE', 0, 'delete', '${before}');`;
    await byHand(`${logged(1, "notes", '{"id":1,"body":{},"size":9007199254740993}')}
      ${logged(2, "notes", '{"id":1}')} ${logged(3, "other", '{"body":"a"}')}
      insert into ledge_change_values (seq, side, column_name, value) values (1, 'before', 'body', 'long'), (3, 'after', 'body', 'x');`);

    const memos = sqliteTable("memos", {
      id: integer().primaryKey(),
      body: text('it\'s "a".b'),
      weight: real(),
    });
    await migrateTo([memos], { renames: ["notes=memos", 'body=it\'s "a".b', "size=weight"] });
    expect(await query("select table_name, before, after from ledge_changes order by seq")).toEqual([
      ["memos", String.raw`{"id":1,"it's \"a\".b":{},"weight":9007199254740993}`, null],
      ["memos", '{"id":1}', null],
      ["other", '{"body":"a"}', null],
    ]);
    expect(await query("select column_name from ledge_change_values order by seq")).toEqual([
      ['it\'s "a".b'],
      ["body"],
    ]);
  }),
);
