import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { appRoot } from "../../scripts/cli/tools.ts";
import { findDrift } from "../../scripts/planner/drift.ts";
import { Folder } from "./support/folder.ts";

const KIT_MIGRATIONS = readdirSync("app/ledge/migrations");

describe("ledge new", () => {
  test("makes an app with its own name, the blog, and nothing that only this repository needs", () => {
    const app = Folder.temporary().newApp("my-shop");
    const manifest = app.json("package.json");
    expect(manifest).toMatchObject({ name: "my-shop", private: true });
    expect(Object.keys(manifest.cloudflare.bindings)).toEqual(["BETTER_AUTH_SECRET", "ADMIN_EMAILS"]);
    expect(app.read("wrangler.toml")).toMatch(/^name = "my-shop"[^]*_name = "my-shop"[^]*"my-shop-files"/);
    expect(app.read("wrangler.toml")).not.toMatch(/name = "ledge/);
    expect(app.read("workers/app.ts")).toContain('name: "My Shop"');
    expect(app.files("migrations")).toEqual(new Folder(appRoot).files("migrations"));
    expect(app.files()).toEqual(expect.arrayContaining([".gitignore", "app/models/blog/tables.ts"]));

    const repositoryOnly =
      /bench|fixtures|test[-:/](browser|package|upgrade)|scripts\/create|playwright|axe-core|fast-check/;
    expect(app.files().filter((path) => repositoryOnly.test(path))).toEqual([]);
    for (const path of ["package.json", "tsconfig.json"]) expect(app.read(path)).not.toMatch(repositoryOnly);
    expect(app.read("package-lock.json")).not.toMatch(/"resolved"|node_modules\/(playwright|axe)-core/);
    expect(app.lockfileFaults()).toBe("");
  });

  test("gives the app a manual whose links all lead somewhere", () => {
    const app = Folder.temporary().newApp("shop", "--blank");
    const links = ["README.md", ...app.files("docs")].flatMap((page) =>
      [...app.read(page).matchAll(/\]\(([\w./-]+\.\w+)[#)]/g)].map(([, target]) =>
        app.path(`${page}/../${target}`),
      ),
    );
    expect(links).toContain(app.path("docs/models.md"));
    expect(links.filter((path) => !existsSync(path))).toEqual([]);
    expect(app.read("docs/panel.md")).not.toContain("Browser tests");
  });

  test("--blank has the kit's migrations alone, and they match its tables", async () => {
    const app = Folder.temporary().newApp("Any Folder", "--blank", "--name", "shop");
    expect(app.files().filter((path) => path.includes("blog"))).toEqual([]);
    expect(app.files("migrations")).toEqual(
      KIT_MIGRATIONS.map((name) => `migrations/${name.replace("_", "_ledge_")}`),
    );
    symlinkSync(`${appRoot}/node_modules`, app.path("node_modules"), "junction");
    expect(await findDrift(app.root)).toEqual([]);
  });

  test("--from adopts the database into an app without the blog", () => {
    const folder = Folder.temporary();
    folder.write("notes.sql", "CREATE TABLE notes (id INTEGER PRIMARY KEY); INSERT INTO notes VALUES (1);");
    folder.fakeNpm(`ln -s "${appRoot}/node_modules" node_modules`);
    const app = folder.newApp("shop", "--from", "notes.sql");
    expect(app.files("app/models")).toEqual(["app/models/.gitkeep", "app/models/notes/notes.ts"]);
    expect(app.files("migrations").slice(KIT_MIGRATIONS.length)).toEqual([
      expect.stringMatching(/_adopt_notes.sql$/),
    ]);
  });

  test.each([
    ["the install", "exit 1", "deep/shop", "`npm ci` failed"],
    ["the adoption", `ln -s "${appRoot}/node_modules" node_modules`, "empty", "Cannot adopt"],
  ])("leaves nothing behind when %s fails", (_step, npm, target, message) => {
    const folder = Folder.temporary();
    folder.write("notes.sql", "This is not SQL;");
    mkdirSync(folder.path("empty"));
    folder.fakeNpm(npm);
    const { status, output } = folder.ledge(["new", target, "--from", "notes.sql"]);
    expect([status, output]).toEqual([1, expect.stringContaining(message)]);
    expect(readdirSync(folder.root, { recursive: true })).toEqual(["empty", "notes.sql"]);
  });

  test.each([
    [["new", "full"], "full is not empty"],
    [["new", "full/notes.sql"], "notes.sql is a file"],
    [["new", "My Shop"], "Try --name my-shop"],
    [["new", "a".repeat(41)], "at most 40"],
    [["new", "shop", "--blank", "--from", "full/notes.sql"], "not both"],
    [["new", "shop", "--from", "absent.sqlite"], "absent.sqlite does not exist"],
    [["new", "shop", "--blnak"], "Unknown option '--blnak'"],
    [["new"], "Name one folder"],
    [["upgrade"], "There is no ledge.lock.json"],
  ])("refuses %j", (args, message) => {
    const folder = Folder.temporary();
    folder.write("full/notes.sql", "");
    const { status, output } = folder.ledge(args);
    expect([status, output]).toEqual([1, expect.stringContaining(message)]);
    expect(readdirSync(folder.root, { recursive: true })).toEqual(["full", "full/notes.sql"]);
  });
});

test("the package makes the same app as the checkout, and holds nothing else of it", () => {
  const checkout = Folder.copyOfLedge();
  const folder = Folder.temporary();
  for (const path of [".dev.vars", "build/server/index.js", "test/fixtures/awkward.sql"])
    checkout.write(path, "");
  const pack = ["pack", "--silent", "--pack-destination", folder.root];
  const tarball = execFileSync("npm", pack, { cwd: checkout.root, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", tarball], { cwd: folder.root });
  const unpacked = new Folder(folder.path("package"));
  const unwanted = /\.dev\.vars$|build\/server|fixtures|bench|trial|test[-/](package|upgrade)/;
  expect(unpacked.files().filter((path) => unwanted.test(path))).toEqual([]);

  const [fromPackage, fromCheckout] = [unpacked, checkout].map((ledge) => {
    const parent = Folder.temporary();
    expect(parent.ledge(["new", "shop"], ledge).status).toBe(0);
    return parent.contents();
  });
  expect(fromPackage).toEqual(fromCheckout);

  unpacked.remove("build");
  expect(folder.ledge(["new", "shop"], unpacked).output).toContain("without --ignore-scripts");
});
