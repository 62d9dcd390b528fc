import type { DatabaseSync } from "node:sqlite";
import { humanize } from "../../../app/ledge/core/schema/names.ts";
import { isStampName, singularize } from "../../../app/ledge/core/schema/name-guesses.ts";
import { findNamed, includesName, namesOf, quoteName, quoteNames, sameName } from "../../sql/names.ts";
import { columnOfTerm } from "../../sql/probes.ts";
import { type Index, keyColumns, rowidAlias, type Schema, type Table } from "../../sql/schema.ts";
import { spacedName } from "../identifiers.ts";
import { addOptions, countRows, isReference, type Survey } from "./convention.ts";
import { isPrismaJoinTable } from "./frameworks.ts";
import { findImpliedReferences, singularsOf } from "./implied-references.ts";

/** The columns of each unique constraint and plain unique index. */
export function uniqueColumnsOf(table: Table, indexes: Index[]): string[][] {
  const indexed = indexes
    .filter((index) => sameName(index.table, table.name) && index.unique && !index.where)
    .map(({ terms }) => terms.map((term) => columnOfTerm(term) ?? ""))
    .filter((columns) => columns.every(Boolean));
  return [...table.uniques.map(({ columns }) => namesOf(columns)), ...indexed];
}

/** The two references of a table that holds nothing else but a counter and timestamps. */
export function pairOf(table: Table): string[] | undefined {
  const own = table.columns.filter((column) => column !== rowidAlias(table) && !isStampName(column.name));
  const isLink = ({ name }: { name: string }): boolean =>
    table.foreignKeys.some(({ columns }) => columns.length === 1 && includesName(columns, name));
  return own.length === 2 && own.every(isLink) ? namesOf(own) : undefined;
}

function hasNulls(db: DatabaseSync, table: Table, columns: string[]): boolean {
  return countRows(db, table.name, columns.map((column) => `${quoteName(column)} IS NULL`).join(" OR ")) > 0;
}

/** Such as `role_user`. A table such as `visits` may well have the same pair twice. */
function isNamedForItsSides(table: Table): boolean {
  const own = spacedName(table)
    .split(" ")
    .map((word) => singularsOf(word));
  const isMentioned = (parent: string): boolean =>
    own.some((forms) =>
      forms.some((form) => singularsOf(parent).some((one) => one.split(" ").at(-1) === form)),
    );
  return table.foreignKeys.every((key) => isMentioned(key.table)) && own.length > 1;
}

/** Rails and Laravel make join tables with nothing unique about them. An index on the pair lets Ledge edit them as links. */
export function missingPairIndexes(db: DatabaseSync, { tables, indexes }: Schema): Index[] {
  return tables.flatMap((declared): Index[] => {
    if (declared.columns.length > 5) return [];
    const foreignKeys = [...declared.foreignKeys, ...findImpliedReferences(db, declared, tables)];
    const table = { ...declared, foreignKeys };
    const pair = pairOf(table);
    if (!pair || !isNamedForItsSides(table)) return [];
    const uniques = [keyColumns(table), ...uniqueColumnsOf(table, indexes)].filter(
      ({ length }) => length > 0,
    );
    if (uniques.some((columns) => columns.every((column) => includesName(pair, column)))) return [];
    const twice = `SELECT 1 FROM ${quoteName(table.name)} GROUP BY ${quoteNames(pair)} HAVING count(*) > 1`;
    if (hasNulls(db, table, pair) || db.prepare(twice).get()) return [];
    return [
      { name: `${table.name}_unique_pair`, table: table.name, unique: true, terms: pair.map(quoteName) },
    ];
  });
}

/** Gives a table with no primary key the first unique columns that name each of its rows, so that it can be edited. */
export function keyByUniqueColumns({ db, drafts }: Survey): void {
  for (const draft of drafts.filter((one) => !one.primaryKey && !one.isView && !one.isBookkeeping)) {
    const key = uniqueColumnsOf(draft, draft.indexes)
      .map((columns) => columns.flatMap((column) => findNamed(draft.columns, column) ?? []))
      .find(
        (fields) =>
          fields.every(
            (field) =>
              (field.notNull || isReference(draft, field)) &&
              !field.generated &&
              !field.choice.options?.secret,
          ) && !hasNulls(db, draft, namesOf(fields)),
      );
    for (const field of key ?? []) addOptions(field, { key: true });
  }
}

/** Prisma calls the two sides A and B. */
export function labelPrismaSides({ drafts }: Survey): void {
  for (const { columns, foreignKeys } of drafts.filter(isPrismaJoinTable)) {
    const isOneTable = new Set(foreignKeys.map(({ table }) => table)).size === 1;
    for (const key of foreignKeys) {
      const field = findNamed(columns, key.columns[0] ?? "");
      const label = singularize(humanize(key.table));
      if (field) addOptions(field, { label: isOneTable ? `${label} ${field.name}` : label });
    }
  }
}
