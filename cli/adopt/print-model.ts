import { findNamed, freeName, namesOf, sameNames } from "../sql/names.ts";
import { columnOfTerm } from "../sql/probes.ts";
import { type ForeignKey, type Index, keyColumns, NO_ACTION } from "../sql/schema.ts";
import { tokenize } from "../sql/tokens.ts";
import type { Generator } from "./choice.ts";
import { callCode, columnCode, literal, objectCode, sqlCode } from "./code.ts";
import type { Draft, Field } from "./draft.ts";

/** The file that a model is printed into. */
export interface ModelFile {
  /** Imports a name from Drizzle or the kit, and returns it. */
  use: (name: string) => string;
  /** Imports the model of a table if it is in another file. */
  modelOf: (table: string) => { draft: Draft; isInSameFile: boolean };
}

export function printModel(draft: Draft, file: ModelFile): string {
  const columns = `{\n${draft.columns.map((field) => `${field.property}: ${printField(field, draft, file)},`).join("\n")}\n}`;
  const definition = draft.isView
    ? `${callCode(file.use("sqliteView"), literal(draft.name), columns)}.existing()`
    : callCode(file.use("sqliteTable"), literal(draft.name), columns, printConstraints(draft, file));
  const table = `export const ${draft.variable} = ${definition};`;
  const options = literalObject(draft.options);
  if (!options) return table;
  const model = callCode(file.use("defineModel"), draft.variable, options);
  return `${table}\n\nexport const ${draft.modelVariable} = ${model};`;
}

function literals(values: object | undefined): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(values ?? {}).map(([name, value]) => [name, literal(value)]));
}

function literalObject(values: object | undefined): string | undefined {
  return objectCode(literals(values));
}

function printGenerator({ code, helper }: Generator, file: ModelFile): string {
  if (helper) file.use(helper);
  return `() => ${code}`;
}

function actionCode(action: string): string | undefined {
  return action === NO_ACTION ? undefined : literal(action.toLowerCase());
}

function printField(field: Field, draft: Draft, file: ModelFile): string {
  const { builder, config, options, valueType, onCreate, onUpdate } = field.choice;
  const isJust = (names: string[]): boolean => sameNames(names, [field.name]);
  const isKey = isJust(keyColumns(draft));
  const references = draft.foreignKeys.filter(({ columns }) => isJust(columns));
  const calls = [
    callCode(file.use(builder), literal(field.name), literalObject(config)),
    valueType && `$type<${valueType}>()`,
    isKey && callCode("primaryKey", draft.primaryKey?.autoIncrement ? "{ autoIncrement: true }" : undefined),
    field.notNull && !isKey && "notNull()",
    draft.uniques.some(({ columns }) => isJust(namesOf(columns))) && "unique()",
    field.default !== undefined &&
      !/^null$/i.test(field.default) &&
      `default(${printDefault(field, field.default, file)})`,
    onCreate && callCode("$defaultFn", printGenerator(onCreate, file)),
    onUpdate && callCode("$onUpdate", printGenerator(onUpdate, file)),
    field.generated &&
      callCode(
        "generatedAlwaysAs",
        template(field.generated.expression, file),
        field.generated.stored ? '{ mode: "stored" }' : undefined,
      ),
    ...references.filter(({ modelOnly }) => !modelOnly).map((key) => printReference(key, file)),
  ];
  const code = calls.filter(Boolean).join(".");
  const implied = references.find(({ modelOnly }) => modelOnly);
  const optionsCode = objectCode({ ...literals(options), references: implied && printTarget(implied, file) });
  return optionsCode ? callCode(file.use("v"), code, optionsCode) : code;
}

function template(expression: string, file: ModelFile, fields?: Field[]): string {
  file.use("sql");
  return sqlCode(expression, fields);
}

/** A plain value where Drizzle's type for the column takes one that gives the same SQL. */
function printDefault(
  { choice: { builder, config, valueType } }: Field,
  expression: string,
  file: ModelFile,
): string {
  const [first, ...rest] = tokenize(expression);
  const isString = first?.kind === "string" && rest.length === 0;
  const isNumber = Number.isFinite(Number(expression)) && String(Number(expression)) === expression;
  const takesNumber = builder === "real" || config?.mode === "number" || (builder === "integer" && !config);
  if (config?.mode === "boolean" && /^(0|1|true|false)$/i.test(expression))
    return literal(/^(1|true)$/i.test(expression));
  if (isNumber && takesNumber) return expression;
  if (
    isString &&
    builder === "text" &&
    !valueType &&
    !config?.mode &&
    (config?.enum?.includes(first.value) ?? true)
  )
    return literal(first.value);
  return template(expression, file);
}

function printTarget(key: ForeignKey, file: ModelFile): string {
  const { draft, isInSameFile } = file.modelOf(key.table);
  // TypeScript cannot infer the types of tables that refer to each other.
  const type = isInSameFile ? `: ${file.use("AnySQLiteColumn")}` : "";
  return `()${type} => ${columnCode(draft.variable, draft, key.references[0] ?? "")}`;
}

function printReference(key: ForeignKey, file: ModelFile): string {
  const actions = objectCode({ onDelete: actionCode(key.onDelete), onUpdate: actionCode(key.onUpdate) });
  return callCode("references", printTarget(key, file), actions);
}

function columnsCode(owner: string, draft: Draft, columns: string[]): string {
  return columns.map((column) => columnCode(owner, draft, column)).join(", ");
}

function printConstraints(draft: Draft, file: ModelFile): string | undefined {
  const key = keyColumns(draft);
  const composite = draft.foreignKeys.filter(({ columns }) => columns.length > 1);
  const entries = [
    ...(key.length > 1 ? [`${file.use("primaryKey")}({ columns: [${columnsCode("t", draft, key)}] })`] : []),
    ...draft.uniques
      .filter(({ columns }) => columns.length > 1)
      .map(
        ({ name, columns }) =>
          `${callCode(file.use("unique"), literal(name))}.on(${columnsCode("t", draft, namesOf(columns))})`,
      ),
    ...composite.map((reference) => printCompositeReference(reference, draft, file)),
    ...printChecks(draft, file),
    ...draft.indexes.map((index) => printIndex(index, draft, file)),
  ];
  if (entries.length === 0) return undefined;
  const isCircular = composite.some(({ table }) => file.modelOf(table).isInSameFile);
  const type = isCircular ? `: ${file.use("SQLiteTableExtraConfigValue")}[]` : "";
  return `(${entries.some((entry) => /\bt\./.test(entry)) ? "t" : ""})${type} => [${entries.join(", ")}]`;
}

function printCompositeReference(key: ForeignKey, draft: Draft, file: ModelFile): string {
  const parent = file.modelOf(key.table).draft;
  const config = objectCode({
    columns: `[${columnsCode("t", draft, key.columns)}]`,
    foreignColumns: `[${columnsCode(parent.variable, parent, key.references)}]`,
  });
  const [onDelete, onUpdate] = [actionCode(key.onDelete), actionCode(key.onUpdate)];
  const calls = [
    callCode(file.use("foreignKey"), config),
    onDelete && `onDelete(${onDelete})`,
    onUpdate && `onUpdate(${onUpdate})`,
  ];
  return calls.filter(Boolean).join(".");
}

function printChecks(draft: Draft, file: ModelFile): string[] {
  const taken = draft.checks.flatMap(({ name }) => name ?? []);
  return draft.checks.map(({ name, expression }) => {
    const subject = tokenize(expression).find(
      ({ kind, value }) => kind !== "string" && findNamed(draft.columns, value),
    );
    const invented = [draft.name, subject?.value, "check"].filter(Boolean).join("_").replace(/\s+/g, "_");
    const given = name ?? freeName(invented, taken, "_");
    taken.push(given);
    return callCode(file.use("check"), literal(given), template(expression, file, draft.columns));
  });
}

function printIndex({ name, unique, terms, where }: Index, draft: Draft, file: ModelFile): string {
  const termCodes = terms.map((term) => {
    const field = findNamed(draft.columns, columnOfTerm(term) ?? "");
    return field ? `t.${field.property}` : template(term, file, draft.columns);
  });
  const calls = [
    callCode(file.use(unique ? "uniqueIndex" : "index"), literal(name)),
    callCode("on", ...termCodes),
    where && callCode("where", template(where, file, draft.columns)),
  ];
  return calls.filter(Boolean).join(".");
}
