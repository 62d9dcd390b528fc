import { sql as drizzleSql } from "drizzle-orm";
import {
  check,
  foreignKey,
  integer,
  numeric,
  primaryKey,
  sqliteTable,
  text,
  unique,
} from "drizzle-orm/sqlite-core";
import { beforeAll, describe, expect, test } from "vitest";
import { compose, op } from "#ledge/data";
import { v } from "#ledge/schema";
import { sql, traces } from "../../support/client.ts";
import { createTables, databaseOf, dump, refusalOf } from "../../support/kit.ts";

const albums = sqliteTable("albums", {
  id: integer().primaryKey(),
  title: text().notNull(),
  code: text().unique(),
});
const tracks = sqliteTable(
  "tracks",
  {
    id: integer().primaryKey(),
    albumId: integer("album_id").references(() => albums.id),
    name: v(text({ length: 20 }).notNull(), { minLength: 2 }),
    length: integer(),
    price: numeric({ mode: "number" }).notNull().default(0.99),
    extra: text({ mode: "json" }),
    live: integer({ mode: "boolean" }),
    updatedAt: integer("updated_at", { mode: "timestamp_ms" }).$onUpdate(() => new Date()),
  },
  (track) => [check("sane", drizzleSql`${track.length} >= 0`), unique().on(track.albumId, track.name)],
);
const tags = sqliteTable("tags", { name: text().primaryKey() });
const albumTags = sqliteTable(
  "album_tags",
  {
    albumId: integer("album_id")
      .notNull()
      .references(() => albums.id, { onDelete: "cascade" }),
    tag: text()
      .notNull()
      .references(() => tags.name),
  },
  (link) => [primaryKey({ columns: [link.albumId, link.tag] })],
);
const reviews = sqliteTable(
  "reviews",
  {
    id: text()
      .primaryKey()
      .default(drizzleSql`lower(hex(randomblob(8)))`),
    albumId: integer("album_id"),
    tag: text(),
  },
  (review) => [
    foreignKey({ columns: [review.albumId, review.tag], foreignColumns: [albumTags.albumId, albumTags.tag] }),
  ],
);
const schema = { albums, tracks, tags, albumTags, reviews };
const db = databaseOf(schema);

const create = async (table, values) => (await db.commit(op.create(table, values))).rows[0];
const update = async (...args) => (await db.commit(op.update(...args))).rows[0];

beforeAll(async () => {
  await createTables(schema);
  await db.commit(Array.from({ length: 160 }, (_, index) => op.create(tags, { name: `tag${index}` })));
});

describe("a commit", () => {
  test("is one round trip, and returns the stored row", async () => {
    const { usage } = db.context.connection;
    const before = usage.trips;
    const track = await create(tracks, { name: "One" });
    expect(usage.trips - before).toBe(1);
    expect(track).toMatchObject({ _key: String(track.id), _label: "One", price: 0.99, length: null });
  });

  test("replacing 3 tags by 150, the last invalid, changes nothing", async () => {
    const album = await create(albums, { title: "Before" });
    const link = (tag) => op.create(albumTags, { albumId: album.id, tag });
    const { rows } = await db.commit(["tag0", "tag1", "tag2"].map(link));
    const [albumsBefore, linksBefore, tracesBefore] = [
      await dump("albums"),
      await dump("album_tags"),
      await traces(),
    ];
    const replace = (last) =>
      compose(
        op.update(albums, album._key, { title: "After" }),
        rows.map((row) => op.delete(albumTags, row._key)),
        Array.from({ length: 149 }, (_, index) => link(`tag${index}`)),
        link(last),
      );

    expect(await refusalOf(db.commit(replace("absent")))).toMatchObject({
      status: 422,
      errors: { tag: "Choose an existing tag." },
    });
    expect([await dump("albums"), await dump("album_tags"), await traces()]).toEqual([
      albumsBefore,
      linksBefore,
      tracesBefore,
    ]);

    const { statements } = db.context.connection.usage;
    const done = await db.commit(replace("tag149"));
    expect(db.context.connection.usage.statements - statements).toBeLessThan(30);
    expect(done.rows.slice(4).map((row) => row.tag)).toEqual(
      Array.from({ length: 150 }, (_, index) => `tag${index}`),
    );
  });

  test("can refer to the key that an earlier operation generates", async () => {
    const [first, second] = [op.create(albums, { title: "First" }), op.create(albums, { title: "Second" })];
    const lines = [first, first, second].map((album, index) =>
      op.create(tracks, { name: `Line ${index}`, albumId: op.keyOf(album) }),
    );
    const { rows } = await db.commit([first, second, lines]);
    expect(rows.slice(2).map((row) => row._labels.albumId)).toEqual(["First", "First", "Second"]);
  });

  test("works out a key's SQL default once for each row", async () => {
    const { rows, commit } = await db.commit([op.create(reviews, {}), op.create(reviews, {})]);
    const logged = await sql(
      "select row_key ->> 0 as id from ledge_changes where commit_id = ? order by op",
      commit,
    );
    expect(new Set(rows.map((row) => row.id)).size).toBe(2);
    expect(logged).toEqual(rows.map(({ id }) => ({ id })));
  });

  test("writes 5,000 rows, with different values, in a few statements", async () => {
    const { usage } = db.context.connection;
    const before = usage.statements;
    const { rows } = await db.commit(
      Array.from({ length: 5000 }, (_, index) => op.create(tracks, { name: `Bulk ${index}` })),
    );
    await db.commit(
      rows.map((row, index) => op.update(tracks, row._key, { length: index }, { length: null })),
    );
    expect(await sql("select count(*) as n from tracks where name = 'Bulk ' || length")).toEqual([
      { n: 5000 },
    ]);
    await db.commit(rows.map((row) => op.delete(tracks, row._key)));
    expect(await db.count(tracks, { q: "Bulk" })).toBe(0);
    expect(usage.statements - before).toBeLessThan(40);
  });
});

describe("an update", () => {
  test("leaves every other column byte for byte the same", async () => {
    const [{ id }] = await sql(
      `insert into tracks (name, price, extra, live) values ('Old' || char(0) || 'x', 0.99, '{ "a": 1.0 }', 2) returning id`,
    );
    const row = async () => (await dump("tracks")).find((one) => one.id.startsWith(`integer:${id}3`));
    const before = await row();
    await update(tracks, id, { length: 5 });
    expect(await row()).toEqual({
      ...before,
      length: "integer:535",
      updated_at: expect.stringMatching(/^integer:/),
    });
  });

  test("that changes nothing writes nothing, not even its stamp", async () => {
    const track = await create(tracks, { name: "Same" });
    await sql("update tracks set updated_at = 1000 where id = ?", track.id);
    const before = await traces();
    expect(await update(tracks, track._key, { name: "Same" })).toMatchObject({
      updatedAt: "1970-01-01T00:00:01.000Z",
    });
    expect(await traces()).toEqual(before);
  });

  test("merges with one to another field, and conflicts with one to the same", async () => {
    const { _key } = await create(tracks, { name: "Draft", length: 1 });
    await update(tracks, _key, { name: "Mine" }, { name: "Draft" });
    expect(await update(tracks, _key, { length: 2 }, { length: 1 })).toMatchObject({
      name: "Mine",
      length: 2,
    });
    const refusal = await refusalOf(
      update(tracks, _key, { name: "Yours", length: 3 }, { name: "Draft", length: 2 }),
    );
    expect(refusal).toMatchObject({ status: 409, errors: { name: expect.any(String) } });
    expect(refusal.current).toEqual({ name: "Mine" });
    expect(await db.get(tracks, _key)).toMatchObject({ name: "Mine", length: 2 });
  });

  test("has one winner among writers who saw the same value", async () => {
    const { _key } = await create(tracks, { name: "Race", length: 0 });
    const outcomes = await Promise.all(
      Array.from({ length: 20 }, () => refusalOf(update(tracks, _key, { length: 1 }, { length: 0 }))),
    );
    expect(outcomes.filter(({ status }) => status === "accepted")).toHaveLength(1);
    expect(outcomes.filter(({ status }) => status === 409)).toHaveLength(19);
  });

  test("sees no conflict where the value that was read is stored in another spelling", async () => {
    const [{ id }] = await sql(
      `insert into tracks (name, extra, live, length) values ('Odd', '{ "b": 1.0, "a": "\\u00fc" }', 2, 'n/a') returning id`,
    );
    const { extra, live, length } = await db.get(tracks, id);
    const changes = { extra: [1], live: false, length: 1 };
    expect(await update(tracks, id, changes, { extra, live, length })).toMatchObject(changes);
  });

  test('takes "" as NULL, "0" as 0 and nothing as unchanged, for a nullable number', async () => {
    const { _key } = await create(tracks, { name: "Zero", length: 7 });
    expect((await update(tracks, _key, { length: "" })).length).toBeNull();
    expect((await update(tracks, _key, { length: "0" })).length).toBe(0);
    expect((await update(tracks, _key, { name: "Nought" })).length).toBe(0);
  });

  test("can clear a nullable unique text on two rows", async () => {
    const rows = [
      await create(albums, { title: "A", code: "a" }),
      await create(albums, { title: "B", code: "b" }),
    ];
    for (const { _key } of rows) expect((await update(albums, _key, { code: "" })).code).toBeNull();
  });

  test("can move a join table's row, but not change a natural or a generated key", async () => {
    const album = await create(albums, { title: "Moves" });
    const link = await create(albumTags, { albumId: album.id, tag: "tag1" });
    expect(await update(albumTags, link._key, { tag: "tag2" })).toMatchObject({
      _key: `${album.id}~tag2`,
      _label: "Moves · tag2",
    });
    expect(await refusalOf(update(tags, "tag1", { name: "other" }))).toMatchObject({
      errors: { name: "A key cannot be changed." },
    });
    expect(await refusalOf(update(albums, album._key, { id: 999 }))).toMatchObject({
      errors: { id: "This is set automatically." },
    });
  });
});

describe("a delete", () => {
  test("of one row with a composite key leaves its siblings", async () => {
    const album = await create(albums, { title: "Siblings" });
    const { rows } = await db.commit(
      ["tag1", "tag2", "tag3"].map((tag) => op.create(albumTags, { albumId: album.id, tag })),
    );
    await db.commit(op.delete(albumTags, rows[1]._key));
    const { data } = await db.list(albumTags, { filter: { albumId: album.id } });
    expect(data.map((row) => row.tag)).toEqual(["tag1", "tag3"]);
  });

  test("names what still refers to the row, through cascades too", async () => {
    const album = await create(albums, { title: "Used" });
    await db.commit([
      ["Aa", "Bb"].map((name) => op.create(tracks, { name, albumId: album.id })),
      op.create(albumTags, { albumId: album.id, tag: "tag1" }),
      op.create(reviews, { albumId: album.id, tag: "tag1" }),
    ]);
    expect(await refusalOf(db.commit(op.delete(albums, album._key)))).toMatchObject({
      status: 409,
      detail: "This album is still used by 2 tracks and 1 review. Change or delete those first.",
    });
    expect(await db.dependents(albums, [album._key])).toContainEqual(
      expect.objectContaining({ table: "album_tags", fate: "deleted", count: 1 }),
    );
  });

  test("is refused the same way by a deferred foreign key", async () => {
    const liners = sqliteTable("liners", {
      id: integer().primaryKey(),
      albumId: integer().references(() => albums.id),
    });
    await sql(
      "create table liners (id integer primary key, albumId references albums deferrable initially deferred)",
    );
    const album = await create(albums, { title: "Deferred" });
    await sql("insert into liners values (1, cast(? as integer))", album.id);
    const wider = databaseOf({ ...schema, liners });
    expect(await refusalOf(wider.commit(op.delete(albums, album._key)))).toMatchObject({
      status: 409,
      detail: expect.stringContaining("1 liner"),
    });
    await wider.commit([op.delete(albums, album._key), op.delete(liners, 1)]);
    expect(await wider.count(liners)).toBe(0);
  });

  test.each(["999999", "01", "1~2", "", "_zz", "99999999999999999999999"])(
    "of the key %j is a 404",
    async (key) => {
      expect(await refusalOf(db.commit(op.delete(albums, key)))).toMatchObject({ status: 404 });
    },
  );
});

describe("a refusal names the field", () => {
  test("for every broken rule at once", async () => {
    const { errors } = await refusalOf(
      create(tracks, JSON.parse('{"name": "x", "length": 1.5, "price": null, "nope": 1, "__proto__": 1}')),
    );
    expect(Object.entries(errors)).toEqual([
      ["name", "Use at least 2 characters."],
      ["length", "Enter a whole number."],
      ["price", "This is required."],
      ["nope", "There is no such field."],
      ["__proto__", "There is no such field."],
    ]);
  });

  test("for a duplicate, alone or in a pair or in a key", async () => {
    const album = await create(albums, { title: "Original", code: "taken" });
    await create(tracks, { name: "Twice", albumId: album.id });
    expect((await refusalOf(create(albums, { title: "Copy", code: "taken" }))).errors).toEqual({
      code: "Another album already has this code.",
    });
    expect(
      Object.keys((await refusalOf(create(tracks, { name: "Twice", albumId: album.id }))).errors),
    ).toEqual(["albumId", "name"]);
    expect(await refusalOf(create(tags, { name: "tag1" }))).toMatchObject({
      status: 422,
      errors: { name: expect.any(String) },
    });
  });

  test("for a check constraint and for half of a composite reference", async () => {
    expect((await refusalOf(create(tracks, { name: "Short", length: -1 }))).errors).toEqual({
      length: 'This breaks the rule "sane".',
    });
    const album = await create(albums, { title: "Reviewed" });
    await create(albumTags, { albumId: album.id, tag: "tag1" });
    const review = await create(reviews, { albumId: album.id, tag: "tag1" });
    expect(review._labels).toEqual({ tag: "Reviewed · tag1" });
    expect(await refusalOf(update(reviews, review._key, { tag: "tag2" }))).toMatchObject({
      status: 422,
      errors: { tag: expect.any(String) },
    });
  });

  test("or gives a trigger's own words, and notices a row that a trigger dropped", async () => {
    await sql(
      "create trigger no_demos before insert on albums when new.title = 'Demo' begin select raise(abort, 'No demos: please.'); end",
    );
    await sql(
      "create trigger no_blanks before insert on albums when new.title = '-' begin select raise(ignore); end",
    );
    const before = await traces();
    expect(await refusalOf(create(albums, { title: "Demo" }))).toMatchObject({
      status: 422,
      detail: "No demos: please.",
    });
    expect(await refusalOf(create(albums, { title: "-" }))).toMatchObject({ status: 409 });
    expect(await traces()).toEqual(before);
  });
});

test("an adopted table's REPLACE never removes another row, and its kept row is never logged as deleted", async () => {
  const seats = sqliteTable("seats", { id: integer().primaryKey(), code: text().unique() });
  await sql("create table seats (id integer primary key, code text unique on conflict replace)");
  await sql("create trigger keep_seats before delete on seats begin select raise(ignore); end");
  await sql("insert into seats values (1, 'A'), (2, 'B')");
  const [wider, before] = [databaseOf({ seats }), [await dump("seats"), await traces()]];
  const writes = [op.create(seats, { code: "A" }), op.update(seats, 2, { code: "A" }), op.delete(seats, 1)];
  const refusals = await Promise.all(writes.map((write) => refusalOf(wider.commit(write))));
  expect(refusals.map(({ status }) => status)).toEqual([422, 422, 409]);
  expect([await dump("seats"), await traces()]).toEqual(before);
});

test("a number that would lose digits is refused, alone or inside JSON", async () => {
  const values = {
    name: "Digits",
    price: "12345678901234567.89",
    extra: JSON.parse('{"id": 1234567890123456789}'),
  };
  expect(Object.keys((await refusalOf(create(tracks, values))).errors)).toEqual(["price", "extra"]);
});
