import { columnOf } from "../../access/rule-compiler.ts";
import { and, FALSE, or, storedJson, fromJsonElement } from "../../access/sql.ts";
import { COUNT_CAP } from "../../schema/query.ts";
import type { Dependent, Stored } from "../../schema/types.ts";
import type { Compiler, Model, Relation, Source } from "../model.ts";
import { begin, type Reach } from "../reach.ts";
import { from, hasKey } from "../rows.ts";

/** Bounds the statements for a schema in which cascades branch and meet again and again. */
const MAX_PATHS = 60;
const MAX_DEPTH = 8;

const FATES = {
  cascade: "deleted",
  "set null": "cleared",
  "set default": "cleared",
  restrict: "blocks",
  "no action": "blocks",
} as const;

/** Each chain of references by which a delete reaches other rows, shortest first. */
function pathsFrom(model: Model): Relation[][] {
  const paths = model.referencedBy.map((relation) => [relation]);
  for (const path of paths) {
    const last = path.at(-1);
    if (last?.key.onDelete !== "cascade" || path.length >= MAX_DEPTH) continue;
    for (const next of last.child.referencedBy) if (paths.length < MAX_PATHS) paths.push([...path, next]);
  }
  return paths;
}

function reachedBy(rules: Compiler, row: Source, path: Relation[], keys: string): string {
  const last = path.at(-1);
  if (!last) return FALSE;
  const parent = rules.open(last.key.table);
  const doomed =
    path.length === 1
      ? `json_each(${keys}) k cross join ${from(parent)} where ${and([
          hasKey(parent, (index) => fromJsonElement("k.value", index)),
          rules.allows(parent, "read"),
        ])}`
      : `${from(parent)} where ${reachedBy(rules, parent, path.slice(0, -1), keys)}`;
  const columns = (source: Source, fields: string[]): string =>
    fields.map((one) => columnOf(source, one)).join(", ");
  return `(${columns(row, last.key.fields)}) in (select ${columns(parent, last.key.references)} from ${doomed})`;
}

async function countReached(
  reach: Reach,
  child: Model,
  paths: Relation[][],
  keys: Stored[][],
): Promise<number> {
  const { rules, row } = begin(reach, child);
  const bound = rules.sql.bind(storedJson(keys));
  const where = or(
    paths.map((path) => {
      const visible = path.at(-1)?.key.fields.map((field) => rules.allows(row, "read", field)) ?? [];
      return and([reachedBy(rules, row, path, bound), ...visible]);
    }),
  );
  if (where === FALSE) return 0;
  const [result] = await reach.connection.read(
    rules.sql.statement(
      `select count(*) as n from (select 1 from ${from(row)} where ${where} limit ${COUNT_CAP + 1})`,
    ),
  );
  return Number(result?.n);
}

/** What deleting these rows would delete, clear or be blocked by, among the rows that the caller may read. */
export async function readDependents(reach: Reach, model: Model, keys: Stored[][]): Promise<Dependent[]> {
  const groups = new Map<string, { child: Model; fate: Dependent["fate"]; paths: Relation[][] }>();
  for (const path of pathsFrom(model)) {
    for (const { child, key } of path.slice(-1)) {
      const fate = FATES[key.onDelete];
      const group = groups.get(fate + child.table.name) ?? { child, fate, paths: [] };
      groups.set(fate + child.table.name, { ...group, paths: [...group.paths, path] });
    }
  }
  const counted = await Promise.all(
    [...groups.values()].map(async ({ child, fate, paths }) => {
      const { name, label, singular } = child.table;
      return { table: name, label, singular, fate, count: await countReached(reach, child, paths, keys) };
    }),
  );
  return counted.filter(({ count }) => count > 0);
}
