import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArguments } from "../../cli/arguments.ts";
import { CommandError } from "../../cli/errors.ts";
import { appRoot, runTool } from "../../cli/tools.ts";
import { usePanel } from "../trial/browser.ts";
import type { Client } from "../trial/client.ts";
import { runLedge, runOnHost } from "../trial/host.ts";
import { withServer } from "../trial/server.ts";
import { makeSources } from "../trial/sources.ts";
import { inTemporaryFolder, step, together } from "../trial/steps.ts";

const USAGE = "npm run test:package -- [FILE] [--quick]";
const BLOG_PAGES = ["/admin/posts", "/admin/_/files", "/admin/_/account"];

interface Trial {
  name: string;
  source: string;
  flags: string[];
  /** Pages of the panel to open in a browser. */
  pages: string[];
  deploys?: boolean;
}

/** Opens the panel and the list of each of the app's own tables, which must hold rows unless the app is blank. */
async function browse(admin: Client, { name, flags, pages }: Trial): Promise<void> {
  // First, while the dev server's cache is cold.
  if (pages.length > 0) await usePanel(admin, pages);
  await admin.page("/admin");
  const meta = await admin.get<{ tables: { name: string }[] }>("_meta");
  const tables = meta.tables.map((table) => table.name).filter((table) => !table.startsWith("ledge_"));
  let rows = 0;
  for (const table of tables.map(encodeURIComponent)) {
    await admin.page(`/admin/${table}`);
    rows += (await admin.get<{ total: number }>(`${table}?count=true`)).total;
  }
  const found = `${tables.length} tables of its own, with ${rows} rows`;
  if (flags.includes("--blank") ? tables.length > 0 : rows === 0)
    throw new CommandError(`The app has ${found}.`);
  console.log(`${name}: serves ${found}`);
}

async function tryApp(folder: string, trial: Trial): Promise<void> {
  const { name, source, flags } = trial;
  const root = join(folder, name);
  await step(`${name}: ${["ledge new", ...flags].join(" ")}, from ${source}`, () =>
    runLedge(source, folder, "new", name, ...flags),
  );
  // Only the blog has pages of its own to try on the production build.
  for (const script of flags.length === 0 ? (["start", "preview"] as const) : (["start"] as const)) {
    await step(`${name}: npm run ${script}, and signed in`, () =>
      withServer(root, async (server) => browse(await server.signIn("admin@example.com"), trial), script),
    );
  }
  await step(`${name}: npm test`, () => runOnHost(root, "npm", "test"));
  await step(`${name}: npm run check`, () => runOnHost(root, "npm", "run", "check"));
  if (trial.deploys)
    await step(`${name}: a dry run of deploy`, () =>
      runOnHost(root, "npm", "run", "deploy", "--", "--dry-run"),
    );
  await step(`${name}: ledge upgrade finds nothing to do`, async () => {
    const printed = await runLedge(source, root, "upgrade");
    if (!printed.trimEnd().endsWith("Nothing was changed.")) throw new CommandError(printed);
  });
}

export async function run(args: string[]): Promise<void> {
  const options = { quick: { type: "boolean" } } as const;
  const { positionals, values } = parseArguments({ args, options, allowPositionals: true }, USAGE);
  const [file, ...extra] = positionals;
  if (file && values.quick) throw new CommandError(`--quick adopts no database.\nUsage: ${USAGE}`);
  if (extra.length > 0) throw new CommandError(`Name one database at most.\nUsage: ${USAGE}`);
  const database = file
    ? resolve(process.env.INIT_CWD ?? "", file)
    : join(appRoot, "test/fixtures/awkward.sql");
  if (!existsSync(database)) throw new CommandError(`${database} does not exist.`);

  await runTool("vitest", ["run", "--config", "test/cli/vitest.package.config.ts"]);
  await inTemporaryFolder("ledge-package-", async (folder) => {
    console.log(`On Node ${(await runOnHost(folder, "node", "--version")).trim()}`);
    const { tarball, gitUrl, clone } = await step("Packed a fresh clone", () => makeSources(folder));
    const blog = { name: "with-blog", source: tarball, flags: [], pages: BLOG_PAGES };
    const workshop = {
      name: "workshop",
      source: gitUrl,
      flags: ["--example", "workshop"],
      pages: ["/admin"],
      deploys: true,
    };
    const blank = { name: "blank", source: tarball, flags: ["--blank"], pages: ["/admin"] };
    const adopted = { name: "adopted", source: clone, flags: ["--from", database], pages: [] };
    // Most steps use one core, so the apps are tried side by side.
    await together(tryApp(folder, blog), tryApp(folder, workshop));
    if (!values.quick) await together(tryApp(folder, blank), tryApp(folder, adopted));
    const packages = [blog, workshop, ...(values.quick ? [] : [adopted])].flatMap(({ name }) =>
      readdirSync(join(folder, name, "vendor")).filter((entry) => entry.endsWith(".tgz")),
    );
    if (new Set(packages).size !== 1)
      throw new CommandError(`The sources gave different packages: ${packages.join(", ")}`);
  });
  console.log(values.quick ? "\nBoth apps work." : "\nAll four apps work.");
}
