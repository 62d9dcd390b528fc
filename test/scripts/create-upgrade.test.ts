import { expect, test } from "vitest";
import { mergeManifest } from "../../scripts/create/manifest.mjs";
import { parseToml } from "../../scripts/create/toml.mjs";
import { Folder } from "./support/folder.ts";

const MORE_WIRING = `
[[durable_objects.bindings]]
name = "ROOMS"
class_name = "Room"

[[migrations]]
tag = "v9"
new_sqlite_classes = ["Room"]

[[workflows]]
name = "ledge-chores"
binding = "CHORES"
class_name = "Chore"
`;

/** A later Ledge, with a change of every sort. */
function laterLedge(): Folder {
  const ledge = Folder.copyOfLedge();
  ledge.write("app/ledge/rooms/index.ts", "export const rooms = [];\n");
  ledge.write("app/ledge/migrations/0099_rooms.sql", "CREATE TABLE ledge_rooms (id text PRIMARY KEY);\n");
  ledge.remove("app/ledge/core/env");
  for (const path of ["scripts/main.ts", "vite.config.ts", "docs/api.md"])
    ledge.edit(path, (text) => `${text}// Later\n`);
  ledge.edit("wrangler.toml", (text) => text.replace(/\d{4}-\d\d-\d\d/, "2099-01-01") + MORE_WIRING);
  ledge.edit("workers/app.ts", (text) => `${text}export { Room, Task as Chore } from "#ledge/rooms";\n`);
  ledge.editJson("package.json", (manifest) => {
    manifest.version = "10.0.0";
    manifest.scripts.lint = "oxlint";
    manifest.dependencies.rooms = "1.0.0";
  });
  ledge.editJson("package-lock.json", ({ packages }) => {
    packages["node_modules/rooms"] = { version: "1.0.0", resolved: "https://registry.example/rooms.tgz" };
  });
  return ledge;
}

function expectRefusal(app: Folder, message: string, ledge?: Folder): void {
  const before = app.contents();
  const { status, output } = app.ledge(["upgrade"], ledge);
  expect([status, output]).toEqual([1, expect.stringContaining(message)]);
  expect(app.contents()).toEqual(before);
}

test("an upgrade replaces the kit, appends its migrations once and keeps the owner's work", () => {
  const ledge = laterLedge();
  const app = Folder.temporary().newApp("shop");
  for (const path of ["scripts/main.ts", "scripts/run.mjs"])
    app.edit(path, (text) => text.replaceAll("\n", "\r\n"));
  const owners = {
    "migrations/0200_mine.sql": "SELECT 1;",
    "scripts/mine.ts": "// Mine",
    "vite.config.ts": "// Mine",
  };
  for (const [path, text] of Object.entries(owners)) app.write(path, text);
  app.editJson("package.json", ({ scripts }) => (scripts.mine = "node scripts/mine.ts"));
  const migrations = app.files("migrations");

  const { status, output } = app.ledge(["upgrade"], ledge);
  expect(status, output).toBe(0);
  expect(app.contents("app/ledge")).toEqual({
    ...ledge.contents("app/ledge"),
    "app/ledge/LICENSE": ledge.read("LICENSE"),
  });
  for (const path of ["scripts/main.ts", "docs/api.md"]) expect(app.read(path)).toContain("// Later");
  expect(app.files("migrations")).toEqual([...migrations, "migrations/0201_ledge_rooms.sql"]);
  expect(app.contents()).toMatchObject(owners);
  expect(output).toContain("vite.config.ts has changed in Ledge, and yours was kept");
  expect(app.json("package.json").scripts).toMatchObject({ mine: "node scripts/mine.ts", lint: "oxlint" });
  expect(app.json("package-lock.json").packages["node_modules/rooms"]).toEqual({ version: "1.0.0" });
  expect(app.lockfileFaults()).toBe("");

  const upgraded = app.contents();
  expect(app.ledge(["upgrade"], ledge).output).toContain("already has Ledge 10.0.0");
  expect(app.contents()).toEqual(upgraded);
  expectRefusal(app, "This app has Ledge 10.0.0, and");
});

test("an upgrade prints the wiring that an app lacks, until it has it", () => {
  const ledge = laterLedge();
  const app = Folder.temporary().newApp("shop", "--blank");
  app.edit(
    "wrangler.toml",
    (text) => `${text}\n[[migrations]]\ntag = 'v9'\nnew_sqlite_classes = [\n  'Mine',\n]\n`,
  );
  const wiring = MORE_WIRING.replace("ledge-chores", "shop-chores").replace("v9", "ledge-v9");
  const printed = app.ledge(["upgrade"], ledge).output.replaceAll("    ", "");
  for (const entry of [...wiring.trim().split("\n\n"), 'compatibility_date = "2099-01-01"'])
    expect(printed).toContain(entry);
  expect(printed).toContain("workers/app.ts must export Room and Chore");
  expect(printed).not.toContain("d1_databases");

  app.edit("wrangler.toml", (text) => text.replace(/\d{4}-\d\d-\d\d/, "2099-02-02") + wiring);
  app.write("workers/app.ts", ledge.read("workers/app.ts"));
  expect(app.ledge(["upgrade"], ledge).output).toBe(
    "This app already has Ledge 10.0.0. Nothing was changed.\n",
  );
});

test("a new app gets what was added to Ledge, under its own name", () => {
  const folder = Folder.temporary();
  folder.ledge(["new", "shop", "--blank"], laterLedge());
  expect(folder.read("shop/wrangler.toml")).toContain(MORE_WIRING.replace("ledge-chores", "shop-chores"));
  expect(folder.files("shop/migrations").at(-1)).toMatch(/_ledge_rooms.sql$/);
});

test("npm locks an app that has packages of its own, and its failure changes nothing", () => {
  const ledge = laterLedge();
  const app = Folder.temporary().newApp("shop", "--blank");
  app.editJson("package.json", ({ dependencies }) => (dependencies.mine = "2.0.0"));
  app.fakeNpm("echo broken > package-lock.json; exit 1");
  expectRefusal(app, "npm could not lock", ledge);

  app.fakeNpm('echo "$@"; cp package.json package-lock.json');
  expect(app.ledge(["upgrade"], ledge).output).toContain("install --package-lock-only");
  expect(app.json("package-lock.json").dependencies).toMatchObject({ mine: "2.0.0", rooms: "1.0.0" });
});

test("an upgrade refuses a changed kit and lists the files", () => {
  const app = Folder.temporary().newApp("shop", "--blank");
  app.write("app/ledge/mine.ts", "");
  app.remove("scripts/seed.sql");
  app.edit("scripts/main.ts", (text) => `${text}// Mine\n`);
  const list = "  added    app/ledge/mine.ts\n  changed  scripts/main.ts\n  deleted  scripts/seed.sql\n";
  expectRefusal(app, list, laterLedge());
});

test("an upgrade refuses a record that is newer or damaged", () => {
  const app = Folder.temporary().newApp("shop", "--blank");
  const record = app.json("ledge.lock.json");
  for (const [change, message] of [
    [{ format: 2 }, "written by a newer Ledge"],
    [{ migrations: { "0099_rooms.sql": "0099_ledge_rooms.sql" } }, "lacks the migration 0099_rooms.sql"],
    [{ kit: null }, "is damaged"],
  ] as const) {
    app.write("ledge.lock.json", JSON.stringify({ ...record, ...change }));
    expectRefusal(app, message);
  }
});

test("package.json takes Ledge's versions and keeps the owner's scripts", () => {
  const before = {
    scripts: { a: "old", b: "old", gone: "old" },
    dependencies: { x: "1", y: "1", gone: "1" },
  };
  const after = { scripts: { a: "new", b: "new" }, dependencies: { x: "2", y: "1", moved: "2" } };
  const owners = {
    name: "shop",
    version: "1.0.0",
    scripts: { ...before.scripts, b: "mine" },
    dependencies: { x: "1.5", y: "1.5", gone: "1" },
    devDependencies: { moved: "1" },
  };
  const { manifest, notes } = mergeManifest(owners, before, after);
  expect(manifest).toEqual({
    ...owners,
    scripts: { a: "new", b: "mine" },
    dependencies: { gone: "1", moved: "2", x: "2", y: "1.5" },
    devDependencies: {},
  });
  expect(notes.join("\n")).toMatch(/keeps your "b".*\n.*your x 1.5.*\n.*npm uninstall gone/);
});

test("wrangler.toml is read however the owner writes it", () => {
  const toml = `a.b = 0.5 # "note\nc = { d = [{ e = '#' }, { e = """x\ny""" }], "f.g" = false }\n[[h]]\n[h.i]\nj = true`;
  expect(parseToml(toml)).toEqual({
    a: { b: "0.5" },
    c: { d: [{ e: "#" }, { e: "x\ny" }], "f.g": false },
    h: [{ i: { j: true } }],
  });
  expect(() => parseToml("a = [1,")).toThrow("ends too soon");
});
