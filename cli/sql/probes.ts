import { findNamed, fold, namesOf, quoteName, quoteNames, sameName, sameNames } from "./names.ts";
import { type ForeignKey, keyColumns, type Schema, type Trigger } from "./schema.ts";
import { isAny, isName, tokenize } from "./tokens.ts";

// SQLite accepts any view, trigger or reference, and finds their faults only when they are used.

export function probeView(name: string): string {
  return `SELECT * FROM ${quoteName(name)} LIMIT 0`;
}

/** A statement that compiles a trigger and changes no row. */
export function probeTrigger({ table, sql }: Trigger, columns: string[]): string {
  const event = tokenize(sql).find((token) => isAny(token, "INSERT", "UPDATE", "DELETE"));
  const nulls = columns.map(() => "NULL").join(", ");
  if (isAny(event, "DELETE")) return `DELETE FROM ${quoteName(table)} WHERE 0`;
  if (isAny(event, "INSERT"))
    return `INSERT INTO ${quoteName(table)} (${quoteNames(columns)}) SELECT ${nulls} WHERE 0`;
  return `UPDATE ${quoteName(table)} SET (${quoteNames(columns)}) = (${nulls}) WHERE 0`;
}

/** The column that a term of an index is, unless it is more than that. */
export function columnOfTerm(term: string): string | undefined {
  const [first, ...rest] = tokenize(term);
  return isName(first) && rest.length === 0 ? first?.value : undefined;
}

function sorted(names: string[]): string[] {
  return names.map(fold).toSorted();
}

/** Why SQLite would refuse every write that involves this reference, if it would. */
export function referenceFault(
  key: ForeignKey,
  schema: Pick<Schema, "tables" | "indexes">,
): string | undefined {
  const parent = findNamed(schema.tables, key.table);
  if (!parent) return `there is no table ${key.table}`;
  const uniques = [
    keyColumns(parent),
    ...parent.uniques.map(({ columns }) => namesOf(columns)),
    ...schema.indexes
      .filter(({ table, unique, where }) => unique && !where && sameName(table, parent.name))
      .map(({ terms }) => terms.map((term) => columnOfTerm(term.replace(/\sDESC$/i, "")) ?? term)),
  ];
  const isUnique = uniques.some((columns) => sameNames(sorted(columns), sorted(key.references)));
  if (isUnique && key.references.length === key.columns.length) return undefined;
  return `${key.table} has no key or unique constraint on (${key.references.join(", ")})`;
}
