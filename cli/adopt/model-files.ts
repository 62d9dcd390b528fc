import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "oxfmt";
import { referenceGroups } from "../sql/graph.ts";
import { findNamed, namesOf } from "../sql/names.ts";
import type { Draft } from "./draft.ts";
import { distinctNames, kebabCase } from "./identifiers.ts";
import { type ModelFile, printModel } from "./print-model.ts";

const CORE = "drizzle-orm/sqlite-core";
const SOURCES: Record<string, string> = {
  sql: "drizzle-orm",
  v: "#ledge/schema",
  currentTime: "#ledge/schema",
  randomId: "#ledge/schema",
  defineModel: "#ledge/data",
};
const PACKAGES = ["drizzle-orm", CORE, "#ledge/data", "#ledge/schema"];

/** The formatted source of each file, by its name. Only tables that refer to each other share one. */
export async function printModelFiles(root: string, drafts: Draft[]): Promise<Map<string, string>> {
  const groups = referenceGroups(drafts);
  const titleOf = (group: Draft[]): string => namesOf(group.slice(0, 2)).join(" and ");
  const stems = distinctNames(groups.map(titleOf), (title) => kebabCase(title, "table"));
  const fileOf = (draft: Draft): string =>
    `${stems.get(titleOf(groups.find((group) => group.includes(draft)) ?? []))}.ts`;
  const configPath = join(root, ".oxfmtrc.json");
  const config = existsSync(configPath) ? JSON.parse(readFileSync(configPath, "utf8")) : {};
  const files = new Map<string, string>();
  for (const group of groups) {
    const name = `${stems.get(titleOf(group))}.ts`;
    const { code, errors } = await format(name, printFile(group, drafts, fileOf), config);
    if (errors.length > 0)
      throw new Error(`The model ${name} is not valid TypeScript: ${errors[0]?.message}`);
    files.set(name, code);
  }
  return files;
}

function printFile(group: Draft[], drafts: Draft[], fileOf: (draft: Draft) => string): string {
  const imports = new Map<string, Set<string>>();
  const addImport = (source: string, name: string): string => {
    imports.set(source, (imports.get(source) ?? new Set<string>()).add(name));
    return name;
  };
  const file: ModelFile = {
    use: (name) => addImport(SOURCES[name] ?? CORE, name),
    modelOf(table) {
      const draft = findNamed(drafts, table);
      if (!draft) throw new Error(`A reference to ${table} outlived that table.`);
      if (!group.includes(draft)) addImport(`./${fileOf(draft)}`, draft.variable);
      return { draft, isInSameFile: group.includes(draft) };
    },
  };
  const models = group.map((draft) => printModel(draft, file));
  const siblings = [...imports.keys()].filter((source) => !PACKAGES.includes(source)).toSorted();
  const importLines = [...PACKAGES, ...siblings].flatMap((source) => {
    const names = [...(imports.get(source) ?? [])].toSorted((a, b) => a.localeCompare(b, "en"));
    const specifiers = names.map((name) => (source === CORE && /^[A-Z]/.test(name) ? `type ${name}` : name));
    return names.length > 0 ? [`import { ${specifiers.join(", ")} } from ${JSON.stringify(source)};`] : [];
  });
  return [importLines.join("\n"), ...models].join("\n\n");
}
