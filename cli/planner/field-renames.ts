import { columnsOf, tableNameOf } from "../../app/ledge/core/schema/introspect.ts";
import { wordsOf } from "../../app/ledge/core/schema/names.ts";
import { propertyName } from "../adopt/identifiers.ts";
import { CommandError } from "../errors.ts";
import { includesName, sameName } from "../sql/names.ts";
import type { Model } from "./load-models.ts";
import type { Rename } from "./renames.ts";

/** A field is a Drizzle property. Views, preferences and imports store its name, and not its column's. */
export interface FieldRename {
  table: string;
  from: string;
  to: string;
}

function readRequest(request: string, models: Model[]): FieldRename {
  const [, table = "", from = "", to = ""] = /^(.+)\.([^.=]+)=([^.=]+)$/.exec(request) ?? [];
  const model = models.find((one) => sameName(tableNameOf(one), table));
  if (!model)
    throw new CommandError(
      `--rename-field ${request} names no table of the models. Write it as TABLE.OLD=NEW, with the table's present SQL name and two property names.`,
    );
  const properties = [...columnsOf(model).keys()];
  if (!properties.includes(to))
    throw new CommandError(
      `--rename-field ${request}: ${table} has no property ${to}. It has: ${properties.join(", ")}.`,
    );
  return { table: tableNameOf(model), from, to };
}

/** Migrations do not record properties, so a renamed column's old one is taken to have been spelt like it. */
function impliedRenames(model: Model, renames: Rename[]): FieldRename[] {
  const table = tableNameOf(model);
  const ofColumns = renames.filter((rename) => rename.table !== undefined && sameName(rename.table, table));
  const newColumns = ofColumns.map(({ to }) => to);
  const fields = [...columnsOf(model)];
  const unchanged = fields.filter(([, { name }]) => !includesName(newColumns, name)).map(([field]) => field);
  return ofColumns.flatMap(({ from: column, to: newColumn }) => {
    const [to] = fields.find(([, { name }]) => sameName(name, newColumn)) ?? [];
    return [...new Set([propertyName(column), column, wordsOf(column).join("_")])]
      .filter((from) => !unchanged.includes(from))
      .flatMap((from) => (to === undefined ? [] : { table, from, to }));
  });
}

/** The renames that `--rename-field` asks for, and those that come with the renames of other columns. */
export function findFieldRenames(
  models: Model[],
  renames: Rename[],
  requests: string[],
): { asked: FieldRename[]; implied: FieldRename[] } {
  const asked = requests.map((request) => readRequest(request, models));
  const implied = models.flatMap((model) => {
    const table = tableNameOf(model);
    const own = asked.filter((rename) => rename.table === table);
    const guessed = impliedRenames(model, renames).filter(({ from, to }) =>
      own.every((other) => other.from !== from && other.to !== to),
    );
    for (const { from } of own) {
      if (own.filter((other) => other.from === from).length > 1)
        throw new CommandError(`--rename-field is given twice for ${table}.${from}.`);
      if (columnsOf(model).has(from) && ![...own, ...guessed].some(({ to }) => to === from))
        throw new CommandError(
          `--rename-field: ${table} still has the property ${from}. Rename it in the model first.`,
        );
    }
    return guessed.filter(({ from, to }) => from !== to);
  });
  return { asked, implied };
}
