import { DatabaseSync } from "node:sqlite";
import { expect, test } from "vitest";
import { findFramework } from "../../cli/adopt/conventions/frameworks.ts";
import { applyConventions } from "../../cli/adopt/conventions/index.ts";
import { missingPairIndexes } from "../../cli/adopt/conventions/join-tables.ts";
import { draftModels } from "../../cli/adopt/draft.ts";
import { printModelFiles } from "../../cli/adopt/model-files.ts";
import { readRenames, renameInSource } from "../../cli/adopt/rename.ts";
import { printIndex, printScript, printTable } from "../../cli/sql/print.ts";
import { readSchema } from "../../cli/sql/read.ts";
import { appRoot } from "../../cli/tools.ts";

function sourceOf(sql) {
  const db = new DatabaseSync(":memory:", { enableForeignKeyConstraints: false });
  db.exec(sql);
  return { db, choices: {}, notes: [], notTaken: [] };
}

/** Each field's code without white space, by `table.property`, and each model's options by `table`. */
async function modelsOf(sql) {
  const source = sourceOf(sql);
  const schema = readSchema(source.db);
  const indexes = [...schema.indexes, ...missingPairIndexes(source.db, schema)];
  const script = printScript([...schema.tables.map(printTable), ...indexes.map(printIndex)]);
  const drafts = draftModels({ name: "adopt.sql", sql: script }, source);
  const framework = findFramework(schema);
  const report = applyConventions({ db: source.db, drafts, triggers: schema.triggers, framework });
  const code = [...(await printModelFiles(appRoot, drafts)).values()].join("\n").replace(/\s+/g, "");
  const models = { framework, report, indexes: indexes.map(({ name }) => name) };
  for (const { name, variable, columns, options } of drafts) {
    models[name] = options;
    let rest = code.slice(code.indexOf(`const${variable}=`));
    for (const [at, { property }] of columns.entries()) {
      rest = rest.slice(rest.search(new RegExp(`[{,]${property}:`)) + 1);
      const end = rest.search(columns[at + 1] ? new RegExp(`,${columns[at + 1].property}:`) : /,\}(\);|,\()/);
      models[`${name}.${property}`] = rest.slice(property.length + 1, end).replaceAll(",)", ")");
      rest = rest.slice(end);
    }
  }
  return models;
}

const has = (text) => expect.stringContaining(text);
const lacks = (text) => expect.not.stringContaining(text);
const READ_ONLY = { unlisted: true, restrictAdmins: true, grants: [{ role: "admin", can: "read" }] };
const CLOSED = { unlisted: true, restrictAdmins: true };

test("Prisma: milliseconds also where a column's rows do not say so, generated ids, and keyed join tables", async () => {
  const models = await modelsOf(`
    CREATE TABLE Kite (id TEXT NOT NULL PRIMARY KEY, bornOn DATETIME, createdAt DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP, updatedAt DATETIME NOT NULL);
    INSERT INTO Kite VALUES ('cm1bbbbbbbbbbbbbbbbbbbbb1', 86400000, 1710000000000, 1710000000000),
      ('cm1bbbbbbbbbbbbbbbbbbbbb2', -86400000, '2024-03-09 16:00:00', 1710000000000);
    CREATE TABLE Beach (id TEXT NOT NULL PRIMARY KEY, opensAt DATETIME);
    CREATE TABLE Wind (id TEXT NOT NULL PRIMARY KEY); INSERT INTO Wind VALUES ('north');
    CREATE TABLE Country (code TEXT NOT NULL PRIMARY KEY);
    CREATE TABLE _BeachToKite (A TEXT NOT NULL REFERENCES Beach, B TEXT NOT NULL REFERENCES Kite);
    CREATE UNIQUE INDEX _BeachToKite_AB_unique ON _BeachToKite (A, B);`);
  expect(models).toMatchObject({
    framework: "Prisma",
    "Kite.id": has('randomId("cuid")'),
    "Kite.bornOn": has("timestamp_ms"),
    "Kite.createdAt": expect.stringMatching(/timestamp_ms.*\$defaultFn\(\(\)=>newDate/),
    "Kite.updatedAt": has("$onUpdate(()=>newDate())"),
    "Beach.id": has('randomId("cuid")'),
    "Beach.opensAt": has("timestamp_ms"),
    "Wind.id": has("generated:false"),
    "Country.code": lacks("randomId"),
    "_BeachToKite.a": has('{key:true,label:"Beach"}'),
  });
  const empty = await modelsOf(
    "CREATE TABLE _prisma_migrations (migration_name); CREATE TABLE A (at DATETIME)",
  );
  expect(empty).toMatchObject({ _prisma_migrations: READ_ONLY, "A.at": has("timestamp_ms") });
});

test("Django: blank text, microseconds, UUIDs without hyphens, JSON, and closed sessions", async () => {
  const models = await modelsOf(`
    CREATE TABLE django_session (session_key varchar(40) NOT NULL PRIMARY KEY, session_data text NOT NULL);
    CREATE TABLE app_user (id integer PRIMARY KEY, password varchar(128) NOT NULL, username varchar(150) NOT NULL UNIQUE,
      first_name varchar(150) NOT NULL, last_name varchar(150) NOT NULL, town varchar(20) NOT NULL, joined datetime NOT NULL);
    INSERT INTO app_user VALUES (1, '!', 'tern', '', '', 'Hull', '2024-01-01 10:00:00.123456'), (2, '!', 'auk', '', '', 'Hull', '2024-01-01 10:00:00.123456'),
      (3, '!', 'skua', '', '', 'Hull', '2024-01-01 10:00:00');
    CREATE TABLE app_note (id char(32) NOT NULL PRIMARY KEY, title varchar(9) NOT NULL, body text NOT NULL, modified datetime NOT NULL,
      opens time, extra text CHECK ((JSON_VALID("extra") OR "extra" IS NULL)));`);
  expect(models).toMatchObject({
    framework: "Django",
    django_session: CLOSED,
    app_user: { labelFields: ["username"] },
    "app_user.password": has("secret:true"),
    "app_user.firstName": has('$defaultFn(()=>"")'),
    "app_user.town": lacks("$defaultFn"),
    "app_note.id": has('randomId("hex")'),
    "app_note.title": lacks("$defaultFn"),
    "app_note.body": has('$defaultFn(()=>"")'),
    "app_note.modified": has('$onUpdate(()=>currentTime("YYYY-MM-DDHH:mm:ss.SSSSSS"))'),
    "app_note.opens": has("pattern"),
    "app_note.extra": has('mode:"json"'),
  });
  expect(models.django_session).not.toHaveProperty("grants");
});

test("Rails: references without foreign keys, join tables without keys, and booleans as letters", async () => {
  const models = await modelsOf(`
    CREATE TABLE schema_migrations (version varchar NOT NULL PRIMARY KEY);
    CREATE TABLE people (id integer PRIMARY KEY, manager_id integer, external_person_id integer, fit boolean DEFAULT 'f');
    CREATE TABLE addresses (id integer PRIMARY KEY); INSERT INTO addresses VALUES (1);
    CREATE TABLE courses (id integer PRIMARY KEY, billing_address_id integer, old_address_id integer, person_id integer, person_type varchar, stripe_id varchar);
    INSERT INTO courses VALUES (1, 1, 77, NULL, NULL, 'x');
    CREATE TABLE courses_people (course_id integer NOT NULL, person_id integer NOT NULL);
    CREATE TABLE visits (id integer PRIMARY KEY, course_id integer, person_id integer);
    CREATE TABLE addresses_courses (address_id integer, course_id integer); INSERT INTO addresses_courses VALUES (1, 1), (1, 1);`);
  expect(models).toMatchObject({
    framework: "Rails",
    indexes: ["courses_people_unique_pair"],
    schema_migrations: READ_ONLY,
    people: { singular: "Person" },
    "people.managerId": has("=>people.id"),
    "people.externalPersonId": lacks("references"),
    "people.fit": has('{kind:"boolean",format:"t/f"}'),
    "courses.billingAddressId": 'v(integer("billing_address_id"),{references:()=>addresses.id})',
    "courses.oldAddressId": lacks("references"),
    "courses.personId": lacks("references"),
    "courses.stripeId": lacks("references"),
    "courses_people.courseId": has("key:true"),
    "addresses_courses.courseId": lacks("key:true"),
  });
});

test("Laravel: its queue is set aside, and a business's own jobs are not", async () => {
  const laravel = await modelsOf(`
    CREATE TABLE jobs (id integer PRIMARY KEY, queue varchar, payload text);
    CREATE TABLE users (id varchar NOT NULL PRIMARY KEY, remember_token varchar, updated_at datetime, paid tinyint(1) DEFAULT '0');
    INSERT INTO users (id) VALUES ('01hq3v5k8m9n2p4r6s7t8v9w0x');
    CREATE TABLE roles (id integer PRIMARY KEY); CREATE TABLE role_user (id integer PRIMARY KEY, role_id integer, user_id varchar, created_at datetime);`);
  expect(laravel).toMatchObject({
    framework: "Laravel",
    jobs: READ_ONLY,
    indexes: ["role_user_unique_pair"],
    role_user: { labelFields: ["roleId", "userId"] },
    "users.id": has('randomId("lowerUlid")'),
    "users.rememberToken": has("secret:true"),
    "users.updatedAt": has("$onUpdate(()=>currentTime())"),
    "users.paid": has('mode:"boolean"'),
  });
  const own = await modelsOf(`CREATE TABLE jobs (id integer PRIMARY KEY, payload text, updated_at datetime);
    CREATE TRIGGER stamp AFTER UPDATE ON jobs BEGIN UPDATE jobs SET updated_at = 1; END`);
  expect([own.framework, own.jobs, own["jobs.updatedAt"]]).toEqual([undefined, {}, lacks("$onUpdate")]);
});

test.each([
  ["passwordHash text", "'x'", has("secret:true")],
  ["api_key varchar(40)", "'x'", has("secret:true")],
  ["salt blob", "x'00'", has("secret:true")],
  ["stuff text", "'$argon2id$v=19$m=65536'", has("secret:true")],
  ["content_hash text", "'abc'", lacks("secret")],
  ["token_type text", "'bearer'", lacks("secret")],
  ["password_changed_at text", "'2024-01-01'", lacks("secret")],
  ["secret integer", "1", lacks("secret:")],
  ["active smallint", "1", has('mode:"boolean"')],
  ["active smallint", "2", lacks("boolean")],
  ["quantity smallint", "1", lacks("boolean")],
  ["discontinued text", "'0'", has('format:"1/0"')],
  ["enabled char(1)", "'Y'", has('format:"Y/N"')],
  ["grade char(1)", "'t'", lacks("boolean")],
])("the column %s with %s", async (column, value, expected) => {
  const models = await modelsOf(
    `CREATE TABLE t (id integer PRIMARY KEY, ${column}); INSERT INTO t VALUES (1, ${value})`,
  );
  expect(Object.values(models).at(-1)).toEqual(expected);
});

test("a text key gives way to a description, and a table whose key is a token is closed", async () => {
  const models = await modelsOf(`
    CREATE TABLE wards (ward_id text PRIMARY KEY, ward_description text); INSERT INTO wards VALUES ('01', 'Dock');
    CREATE TABLE invites (token text PRIMARY KEY, email text);`);
  expect(models).toMatchObject({ wards: { labelFields: ["wardDescription"] }, invites: CLOSED });
  expect([...models.report.values()]).toEqual([["invites"]]);
});

test("a renamed table, view, index or trigger takes along all that mentions it", () => {
  const source =
    sourceOf(`CREATE TABLE posts (id integer PRIMARY KEY); CREATE TABLE notes (post REFERENCES posts);
    CREATE INDEX by_post ON notes (post); CREATE VIEW tags AS SELECT id FROM posts; CREATE VIEW top AS SELECT * FROM tags;
    CREATE TRIGGER adds INSTEAD OF INSERT ON tags BEGIN INSERT INTO posts VALUES (new.id); END`);
  const renames = readRenames(["Posts=old posts", "tags=labels", "by_post=a", "adds=b", "gone=c"]);
  expect(renameInSource(source, renames)).toEqual(renames.slice(0, 4));
  expect(
    source.db.prepare("SELECT group_concat(name ORDER BY name) AS names FROM sqlite_schema").get().names,
  ).toBe("a,b,labels,notes,old posts,top");
  source.db.exec("INSERT INTO labels VALUES (7)");
  expect(source.db.prepare("SELECT id FROM top").all()).toEqual([{ id: 7 }]);
  expect(readSchema(source.db).tables.flatMap(({ foreignKeys }) => foreignKeys)).toMatchObject([
    { table: "old posts" },
  ]);
  expect(() => renameInSource(source, readRenames(["notes=top"]))).toThrow("--rename notes=top fails");
  expect(() => readRenames(["notes"])).toThrow("OLD=NEW");
});
