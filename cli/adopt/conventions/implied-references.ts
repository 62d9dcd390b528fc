import type { DatabaseSync } from "node:sqlite";
import { wordsOf } from "../../../app/ledge/core/schema/names.ts";
import { includesName, quoteName, sameNames } from "../../sql/names.ts";
import { type Column, type ForeignKey, keyColumns, NO_ACTION, type Table } from "../../sql/schema.ts";
import { singularOf, spacedName } from "../identifiers.ts";
import { isBookkeeping } from "./frameworks.ts";

/** Applications without foreign keys leave a few rows behind. Many more mean that the column is something else. */
const MIN_SHARE_FOUND = 0.9;
const SELF = ["parent", "manager", "supervisor"];

/** A reference that the model declares and the database does not. */
export interface ImpliedReference extends ForeignKey {
  modelOnly: true;
}

/** The ways in which one row of a table may be called, such as "course" and "cours" for `courses`. */
export function singularsOf(table: string): string[] {
  const words = wordsOf(table);
  const last = words.pop() ?? "";
  const forms = [
    last,
    singularOf(last),
    last.replace(/s$/, ""),
    last.replace(/es$/, ""),
    last.replace(/ves$/, "f"),
  ];
  return forms.map((form) => [...words, form].join(" "));
}

/** The table that `billing_address_id` names: `billing_addresses`, `addresses`, or `shop_address` beside `shop_order`. */
function parentNamedBy(stem: string, child: Table, parents: Table[]): Table | undefined {
  const words = stem.split(" ");
  const prefix = wordsOf(child.name)[0];
  const wanted = words.flatMap((_, at) => [
    words.slice(at).join(" "),
    [prefix, ...words.slice(at)].join(" "),
  ]);
  const found = wanted
    .map((name) => parents.find((parent) => singularsOf(parent.name).includes(name)))
    // `external_user_id` in `users` is the same user elsewhere, while `parent_user_id` is another one.
    .find((parent) => parent && (parent !== child || SELF.includes(words[0] ?? "")));
  return found ?? (SELF.includes(stem) && parents.includes(child) ? child : undefined);
}

function refersByValue(db: DatabaseSync, child: Table, column: Column, parent: Table, key: string): boolean {
  const value = `c.${quoteName(column.name)}`;
  const isFound = `${value} IN (SELECT ${quoteName(key)} COLLATE BINARY FROM ${quoteName(parent.name)})`;
  const query = `SELECT avg(${isFound}) AS share FROM ${quoteName(child.name)} c WHERE ${value} IS NOT NULL`;
  const { share = null } = db.prepare(query).get() ?? {};
  if (share !== null) return Number(share) >= MIN_SHARE_FOUND;
  const keyType = parent.columns.find(({ name }) => name === key)?.type ?? "";
  return /int/i.test(keyType) === /int/i.test(column.type);
}

/** The `*_id` columns of a table that have no foreign key, but whose name and values point to another table. */
export function findImpliedReferences(db: DatabaseSync, child: Table, tables: Table[]): ImpliedReference[] {
  if (isBookkeeping(child)) return [];
  const parents = tables.filter((table) => keyColumns(table).length === 1 && !isBookkeeping(table));
  const taken = child.foreignKeys.flatMap(({ columns }) => columns);
  return child.columns.flatMap((column): ImpliedReference[] => {
    const stem = /^(.+) id$/.exec(spacedName(column))?.[1];
    if (!stem || column.generated || includesName(taken, column.name)) return [];
    const isPolymorphic = child.columns.some((other) => spacedName(other) === `${stem} type`);
    const parent =
      isPolymorphic || sameNames(keyColumns(child), [column.name])
        ? undefined
        : parentNamedBy(stem, child, parents);
    const [key] = parent ? keyColumns(parent) : [];
    if (!parent || !key || !refersByValue(db, child, column, parent, key)) return [];
    const actions = { onDelete: NO_ACTION, onUpdate: NO_ACTION };
    return [{ columns: [column.name], table: parent.name, references: [key], ...actions, modelOnly: true }];
  });
}
