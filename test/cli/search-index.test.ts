import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { onD1 } from "./support/migrating.ts";

const notes = (more = {}) =>
  sqliteTable("my notes", { id: integer().primaryKey(), title: text(), body: text("rank"), ...more });
const indexOn = (...columns) => ({ searchIndexes: [{ table: "my notes", columns }] });

test(
  "a search index is filled, and stays in step through writes, a rebuild, a change of fields and its removal",
  onD1(async ({ migrateTo, byHand, query }) => {
    const hits = async (words) =>
      (
        await query(
          `select rowid from "ledge_search_my notes" where "ledge_search_my notes" match '"${words}"'`,
        )
      ).flat();
    await migrateTo([notes()]);
    await byHand(
      `insert into "my notes" values (1, 'Äpfel', 'green'), (5, 'Pears', null), (9, 'Plums', 'greenish')`,
    );
    await migrateTo([notes()], indexOn("title", "rank"));
    expect([await hits("äPF"), await hits("reen")]).toEqual([[1], [1, 9]]);

    const tighter = notes({ title: text().notNull() });
    expect(await migrateTo([tighter], indexOn("title", "rank"))).not.toContain("VIRTUAL");
    await byHand(
      `update "my notes" set rank = 'evergreen' where id = 5; delete from "my notes" where id = 1; insert into "my notes" values (12, 'Greens', null)`,
    );
    expect([await hits("reen"), await hits("äpf")]).toEqual([[5, 9, 12], []]);

    await migrateTo([sqliteTable("my notes", { id: integer().primaryKey(), title: text().notNull() })], {
      ...indexOn("title"),
      allowDrop: true,
    });
    expect(await hits("reen")).toEqual([12]);
    await migrateTo([], { searchIndexes: [], allowDrop: true });
    expect(await query("select name from sqlite_schema where name like '%notes%'")).toEqual([]);
  }),
);
