import { namesOf } from "../sql/names.ts";
import { keyColumns } from "../sql/schema.ts";
import type { Adoption } from "./adopt.ts";
import type { Draft } from "./draft.ts";

const LINE_WIDTH = 96;

function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? singular : plural}`;
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? ["", title, ...lines.map((line) => `  ${line}`)] : [];
}

/** Names with commas between them, on lines that fit a terminal. */
function wrapped(names: string[]): string[] {
  const lines: string[] = [];
  for (const name of names) {
    const last = lines.pop();
    if (last === undefined) lines.push(name);
    else lines.push(...(last.length + name.length > LINE_WIDTH ? [`${last},`, name] : [`${last}, ${name}`]));
  }
  return lines;
}

function describe(draft: Draft): string {
  if (draft.isView) return "view, read-only";
  const parents = [...new Set(draft.foreignKeys.map(({ table }) => table))];
  const columns = draft.primaryKey
    ? keyColumns(draft)
    : namesOf(draft.columns.filter(({ choice }) => choice.options?.key));
  const key = columns.length > 0 ? `key ${columns.join(" + ")}` : "no key, read-only";
  return parents.length > 0 ? `${key}; refers to ${parents.join(", ")}` : key;
}

/** What was found, what was left out, and what to do next. */
export function printReport({
  folder,
  migration,
  schema,
  drafts,
  rowCounts,
  notes: ofRows,
  notTaken,
  framework,
  conventions,
}: Adoption): string {
  const { tables, views, indexes, triggers } = schema;
  const rows = drafts.map(({ name, isView }) =>
    isView ? "" : counted(rowCounts.get(name) ?? 0, "row ", "rows"),
  );
  const nameWidth = Math.max(...namesOf(drafts).map(({ length }) => length));
  const rowsWidth = Math.max(...rows.map(({ length }) => length));
  const totals = [
    counted(tables.length, "table"),
    counted(
      [...rowCounts.values()].reduce((sum, count) => sum + count, 0),
      "row",
    ),
    counted(views.length, "view"),
    counted(indexes.length, "index", "indexes"),
    counted(triggers.length, "trigger"),
  ];
  const notes = [
    ...drafts.flatMap(({ name, columns }) =>
      columns.flatMap((field) => (field.choice.note ? [`${name}.${field.name} ${field.choice.note}`] : [])),
    ),
    ...ofRows,
    ...(triggers.length > 0
      ? [`What triggers write to other rows is not in the change log: ${namesOf(triggers).join(", ")}`]
      : []),
  ];
  return [
    `Adopted ${totals.join(", ")}${framework ? `, made by ${framework}` : ""}`,
    ...drafts.map(
      (draft, index) =>
        `  ${draft.name.padEnd(nameWidth)}  ${rows[index]?.padStart(rowsWidth)}  ${describe(draft)}`,
    ),
    ...section("Not taken", notTaken),
    ...[...conventions].flatMap(([heading, subjects]) => section(heading, wrapped(subjects))),
    ...section("Worth knowing", notes),
    ...section("Wrote", [`app/models/${folder}/`, `migrations/${migration}`]),
    "",
    "The rows are in the local database, for admins only. Run `npm start` and open /admin.",
  ].join("\n");
}
