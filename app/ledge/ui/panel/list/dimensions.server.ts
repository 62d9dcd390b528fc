import { takesMeasure } from "../../../core/data/read/measures.ts";
import type { Database } from "../../../core/data/database.ts";
import { type Measure, MEASURES } from "../../../core/schema/aggregate-query.ts";
import { splitTerm } from "../../../core/schema/date-units.ts";
import type { Choice } from "../../../core/schema/form-values.ts";
import type { Dimension } from "../../../core/schema/groups.ts";
import { kindOf } from "../../../core/schema/kinds/index.ts";
import { takesPeriods } from "../../../core/schema/periods.ts";
import type { FieldInfo, TableInfo } from "../../../core/schema/types.ts";
import type { ListRequest } from "../../client/screen-loaders.server.ts";

/** Enough for a menu. Any other path can be written in the URL. */
const MAX_CHOICES = 150;

/** A figure that a list's parameters ask for. */
export interface AskedFigure {
  measure: Measure;
  field: FieldInfo;
}

/** The fields whose values rows are likely to share. */
export function groupableFields({ fields }: TableInfo): FieldInfo[] {
  return fields.filter(
    (field) =>
      field.can.read &&
      !kindOf(field).bulky &&
      field.kind !== "file" &&
      (!field.unique || takesPeriods(field)),
  );
}

/** The field that a layout starts with: a choice, or else a reference, a yes or no, or a date. */
export function likeliestField(fields: FieldInfo[]): FieldInfo | undefined {
  const kinds = ["enum", "reference", "boolean"].map((kind) => fields.find((field) => field.kind === kind));
  return kinds.find(Boolean) ?? fields.find(takesPeriods) ?? fields[0];
}

/** What a menu offers to group by: the table's fields, and those of the records that it refers to. A date comes by month. */
export function groupingChoices(db: Database, table: TableInfo): Choice[] {
  const choiceOf = (field: FieldInfo, through?: FieldInfo): Choice => ({
    value: `${through ? `${through.name}.` : ""}${field.name}${takesPeriods(field) ? ":month" : ""}`,
    label: `${through ? `${through.label} › ` : ""}${field.label}`,
  });
  const related = table.fields.flatMap((through) =>
    through.can.read && through.kind === "reference" && through.references
      ? groupableFields(db.describe(through.references.table)).map((field) => choiceOf(field, through))
      : [],
  );
  return [...groupableFields(table).map((field) => choiceOf(field)), ...related].slice(0, MAX_CHOICES);
}

export function readDimensions({ params, find }: Pick<ListRequest, "params" | "find">): Dimension[] {
  return [...new Set(params.by?.split(","))].flatMap((term) => {
    const { name, unit } = splitTerm(term);
    const field = find(name);
    return field ? [{ term, field, unit }] : [];
  });
}

export function readFigures({ params, find }: Pick<ListRequest, "params" | "find">): AskedFigure[] {
  return MEASURES.flatMap((measure) =>
    [...new Set(params[measure]?.split(","))].flatMap((name) => {
      const field = find(name);
      return field && takesMeasure(field, measure) ? [{ measure, field }] : [];
    }),
  );
}

export function figuresQuery(figures: AskedFigure[]): Partial<Record<Measure, string[]>> {
  const byMeasure = Map.groupBy(figures, ({ measure }) => measure);
  return Object.fromEntries(
    [...byMeasure].map(([measure, own]) => [measure, own.map(({ field }) => field.name)]),
  );
}
