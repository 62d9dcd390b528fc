import { LedgeError } from "./errors.ts";
import { introspectTable, isDrizzleTable } from "./introspect.ts";
import { kindOf, kinds } from "./kinds/index.ts";
import { type Operator, operatorSets } from "./operators.ts";
import type { DrizzleTable, FieldName } from "./table-types.ts";
import type { FieldMeta, TableMeta } from "./types.ts";
import { fieldNamed } from "./values.ts";

/** The operators that each of the kit's kinds allows. `getFilterOptions` also knows an app's own kinds. */
export const filterRegistry: Readonly<Record<string, readonly Operator[]>> = {
  ...Object.fromEntries(Object.entries(kinds).map(([name, kind]) => [name, kind.operators])),
  reference: operatorSets.choice,
  file: operatorSets.choice,
};

/** How a field can be filtered: its operators, and an enum's options or the table that a picker would search. */
export function getFilterOptions<T extends DrizzleTable | TableMeta>(
  table: T,
  name: FieldName<T>,
): Pick<FieldMeta, "options" | "references"> & { operators: readonly Operator[] } {
  const given: DrizzleTable | TableMeta = table;
  const meta = isDrizzleTable(given) ? introspectTable(given) : given;
  const field = fieldNamed(meta.fields, name);
  if (!field) throw new LedgeError(400, `"${name}" is not a field of ${meta.name}.`);
  return { operators: kindOf(field).operators, options: field.options, references: field.references };
}
