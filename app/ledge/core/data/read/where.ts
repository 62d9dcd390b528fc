import { compare, matchText } from "../../sql/compare.ts";
import { columnOf, exists } from "../../access/rule-compiler.ts";
import { and, not, or, quote, TRUE } from "../../sql/builder.ts";
import { lineageOf } from "../../access/tree.ts";
import { type Comparison, readComparison, readOperand, wholeDay } from "../../schema/comparison.ts";
import { InvalidValue, LedgeError } from "../../schema/errors.ts";
import { badQuery, comparisonsOf, MAX_COMPARISONS, type Query } from "../../schema/query.ts";
import { MIN_INDEXED_LENGTH, searchIndexName } from "../../schema/search-index.ts";
import type { FieldMeta, Value } from "../../schema/types.ts";
import { fieldNamed } from "../../schema/values.ts";
import type { Compiler, AliasedModel } from "../model.ts";
import { decodeRowKey, from, hasKey } from "../rows.ts";
import { rowLabel } from "./labels.ts";

const MAX_SEARCH_LENGTH = 500;

/** A field that a query names. One that the caller may not read gets the same answer as one that is absent. */
export function queriedField(rules: Compiler, { model }: AliasedModel, name: string): FieldMeta {
  const field = fieldNamed(model.table.fields, name);
  if (field && rules.rights(model).may("read", name)) return field;
  throw badQuery(`"${name}" is not a field of ${model.table.name}.`);
}

function comparisonSql(
  rules: Compiler,
  row: AliasedModel,
  field: FieldMeta,
  { operator, operands }: Comparison,
  day: [Value, Value] | undefined,
): string {
  const value = columnOf(row, field);
  if (!day) return compare(rules.sql, field, value, operator, operands);

  const [start, end] = day;
  const since = compare(rules.sql, field, value, "gte", [operator === "gt" ? end : start]);
  const until = compare(rules.sql, field, value, "lt", [operator === "lt" ? start : end]);
  if (operator === "eq") return and([since, until]);
  if (operator === "neq") return not(and([since, until]));
  return operator === "gt" || operator === "gte" ? since : until;
}

/**
 * A hidden value counts as NULL. That test stands beside the comparison and not inside it, so that SQLite
 * can still use an index.
 */
function asSeen(
  rules: Compiler,
  row: AliasedModel,
  field: FieldMeta,
  pair: [string, unknown],
  zone: string,
): string {
  const comparison = readComparison(field, ...pair, readOperand);
  const { operator, operands } = comparison;
  const day = operands.length === 1 ? wholeDay(field, pair[1], zone) : undefined;
  const [shown, holds] = [rules.shows(row, field.name), comparisonSql(rules, row, field, comparison, day)];
  const matchesNull = operator === "is_null" || operator === "neq" || operator === "not_in";
  return matchesNull ? or([holds, not(shown)]) : and([holds, shown]);
}

function filterSql(rules: Compiler, row: AliasedModel, filter: Query["filter"], zone: string): string[] {
  if (Object.values(filter ?? {}).flatMap(comparisonsOf).length > MAX_COMPARISONS)
    throw badQuery(`Filter by at most ${MAX_COMPARISONS} conditions.`);
  return Object.entries(filter ?? {}).flatMap(([name, condition]) => {
    const field = queriedField(rules, row, name);
    try {
      const comparisons = comparisonsOf(condition);
      if (comparisons.length === 0) throw new InvalidValue("Give an operator.");
      return comparisons.map((pair) => asSeen(rules, row, field, pair, zone));
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      throw new LedgeError(400, `The filter on "${name}" is wrong. ${error.message}`, {
        errors: { [name]: error.message },
      });
    }
  });
}

/** The table's index with the condition that finds `typed` in it, where it can narrow that search. */
function indexFor(
  rules: Compiler,
  { model }: AliasedModel,
  typed = "",
): { index: string; hits: () => string } | undefined {
  const text = typed.trim().toWellFormed();
  if (
    !model.options.searchIndex ||
    (text.match(/./gsu)?.length ?? 0) < MIN_INDEXED_LENGTH ||
    text.includes("\0")
  )
    return undefined;
  const index = quote(searchIndexName(model.table.name));
  return { index, hits: () => `${index} match ${rules.sql.bind(quote(text))}` };
}

function searchSql(rules: Compiler, row: AliasedModel, typed: string | undefined, hits: string): string {
  const text = typed?.trim().toWellFormed();
  if (!text) return TRUE;
  if (text.length > MAX_SEARCH_LENGTH) throw badQuery(`Search for at most ${MAX_SEARCH_LENGTH} characters.`);
  const { searchFields, labelFields, keyFields, options } = row.model;
  const rights = rules.rights(row.model);
  const values = searchFields
    .filter(({ name }) => rights.may("read", name))
    .map((field) => rules.value(row, field));
  // People search for what they see: a first and last name together, or the labels in a join table.
  const isComposed = labelFields.length > 1 || labelFields.some((field) => field.references);
  if (isComposed && !options.searchFields && !options.searchIndex) values.push(rowLabel(rules, row));
  const matches = values.map((value) => matchText(rules.sql, value, "contains", text));

  const number = labelFields.length === 0 ? /^(?:\D* )?#?(\d{1,15})$/.exec(text)?.[1] : undefined;
  const byKey = number
    ? keyFields.map((field) => `${columnOf(row, field)} = ${rules.sql.bind(Number(number))}`)
    : [];
  return or([and([hits, or(matches)]), ...byKey]);
}

/** The walk up the tree stops at a parent that the caller may not read, so that it tells nothing about those. */
function outsideSql(rules: Compiler, row: AliasedModel, outside: string | undefined): string {
  if (outside === undefined) return TRUE;
  const { model } = row;
  const [parent, id] = [model.tree?.fields[0] ?? "", model.tree?.references[0] ?? ""];
  if (!model.tree || !rules.rights(model).may("read", parent))
    throw badQuery(`"outside" needs a tree, and ${model.table.name} is none.`);
  const key = decodeRowKey(model, outside);
  if (!key) throw badQuery(`"outside" needs the key of a row of ${model.table.name}.`);
  const top = rules.open(model.table.name);
  const isTop = and([
    hasKey(top, (index) => rules.sql.bind(key[index] ?? null)),
    rules.allows(top, "read", id),
  ]);
  const lineage = lineageOf(rules, model.tree, columnOf(row, id), (above) =>
    rules.allows(above, "read", parent),
  );
  return not(exists(top, and([isTop, `${columnOf(top, id)} in ${lineage}`])));
}

type Criteria = Pick<Query, "filter" | "q" | "outside">;

/** The search index only narrows the candidates. Each row is still matched against the values that the caller may read. */
function narrowedTo(hits: string, rules: Compiler, row: AliasedModel, query: Criteria, zone: string): string {
  return and([
    rules.allows(row, "read"),
    ...filterSql(rules, row, query.filter, zone),
    searchSql(rules, row, query.q, hits),
    outsideSql(rules, row, query.outside),
  ]);
}

/** The rows that the caller may read and that match a query's filter and search. */
export function whereSql(rules: Compiler, row: AliasedModel, query: Criteria, zone: string): string {
  const found = indexFor(rules, row, query.q);
  const hits = found
    ? `${row.alias}._rowid_ in (select rowid from ${found.index} where ${found.hits()})`
    : TRUE;
  return narrowedTo(hits, rules, row, query, zone);
}

/**
 * The same rows, for a reader that stops at a limit. A search walks its index, in the order of `rowid`,
 * where `in` would first collect every hit.
 */
export function matchingRows(
  rules: Compiler,
  row: AliasedModel,
  query: Criteria,
  zone: string,
): { source: string; where: string; rowid?: string } {
  // A table with no label is also searched by key, which the index does not hold.
  const found = row.model.labelFields.length > 0 && indexFor(rules, row, query.q);
  if (!found) return { source: from(row), where: whereSql(rules, row, query, zone) };
  const rowid = `${found.index}.rowid`;
  return {
    source: `${found.index} cross join ${from(row)} on ${row.alias}._rowid_ = ${rowid}`,
    where: narrowedTo(found.hits(), rules, row, query, zone),
    rowid,
  };
}
