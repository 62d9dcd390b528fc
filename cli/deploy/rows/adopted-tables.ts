import { isAdoption } from "../../adopt/mark.ts";
import { findNamed, includesName, namesOf, notIn } from "../../sql/names.ts";
import type { Table } from "../../sql/schema.ts";
import { statementsOf } from "../../sql/statements.ts";
import { isAny, tokenize } from "../../sql/tokens.ts";
import type { Step } from "../history.ts";

function withNewNames(names: string[], script: string): string[] {
  const all = [...names];
  for (const { sql } of statementsOf(script)) {
    const [alter, , from, rename, to, name] = tokenize(sql);
    const isRename = isAny(alter, "ALTER") && isAny(rename, "RENAME") && isAny(to, "TO");
    if (isRename && from && name && includesName(all, from.value)) all.push(name.value);
  }
  return all;
}

/** The tables that came from `npm run adopt`, as they are after every rename and change since. */
export function adoptedTables(steps: Step[]): Table[] {
  let tables: Table[] = [];
  for (const { migration, before, after } of steps) {
    const added = isAdoption(migration) ? notIn(after.tables, before.tables) : [];
    const names = withNewNames(namesOf([...tables, ...added]), migration.sql);
    tables = [...new Set(names.flatMap((name) => findNamed(after.tables, name) ?? []))];
  }
  return tables;
}
