import type { Where } from "../access/condition.ts";
import type { Grant } from "../access/grants.ts";
import type { Me } from "../access/me.ts";
import type { Role } from "../access/roles.ts";
import { introspectTable } from "../schema/introspect.ts";
import type { Query } from "../schema/query.ts";
import type { DrizzleTable, FieldName } from "../schema/table-types.ts";
import { searchFieldsOf } from "./guess-options.ts";

/** What a model says about its table. Every option is checked at start-up. */
export interface ModelOptions<T = string> {
  /** Who may do what. Admins may also read, create, update and delete, unless `restrictAdmins` is set. */
  grants?: readonly Grant<T>[];
  /** Gives admins only what `grants` gives them. */
  restrictAdmins?: boolean;
  /** Fields that a new row takes from the signed-in user, such as `{ authorId: me.id }`. */
  stamp?: { [F in FieldName<T>]?: Me };
  /** Fields that only admins may write, whatever a grant or an action says. */
  adminOnlyFields?: readonly FieldName<T>[];
  /** Refuses any commit that would take away the last row that matches. */
  keepOne?: { where: Where<T>; message: string };
  /** Conditions that a row must meet after any write that gives it the field. They can look at other rows. */
  checks?: readonly { field: FieldName<T>; where: Where<T>; message: string }[];
  /** The field that names a row's parent in the same table. No row can then become its own ancestor. */
  tree?: FieldName<T>;
  /** Set it to false to refuse the undo of every commit that changes this table. */
  undoable?: boolean;
  /** Leaves the table out of the panel's sidebar and overview. Its rules are unchanged. */
  unlisted?: boolean;
  /** Leaves it out of them for the roles below this one. */
  listedFor?: Role;
  label?: string;
  /** What one row is called. */
  singular?: string;
  /** The sidebar heading to stand under. */
  group?: string;
  /** The fields that name a row, wherever it is referred to. */
  labelFields?: readonly FieldName<T>[];
  listColumns?: readonly FieldName<T>[];
  searchFields?: readonly FieldName<T>[];
  /** Gives the search fields an FTS5 index, which `npm run db:generate` adds. */
  searchIndex?: boolean;
  sort?: Query<T>["sort"];
}

export const MODEL_OPTIONS = [
  "grants",
  "restrictAdmins",
  "stamp",
  "adminOnlyFields",
  "keepOne",
  "checks",
  "tree",
  "undoable",
  "unlisted",
  "listedFor",
  "label",
  "singular",
  "group",
  "labelFields",
  "listColumns",
  "searchFields",
  "searchIndex",
  "sort",
] satisfies (keyof ModelOptions)[];

/** What `defineModel` returns. Export it from a file in `app/models`. */
export interface ModelDefinition {
  readonly ledge: "model";
  readonly table: DrizzleTable;
  readonly options: object;
  /** For `db:generate`: the columns of the table's search index, if it asks for one. */
  readonly searchColumns?: () => string[];
}

/** Gives a table its rules and panel options. Several definitions of one table add up. */
export function defineModel<T extends DrizzleTable>(
  table: T,
  options: NoInfer<ModelOptions<T>>,
): ModelDefinition {
  const searchColumns = (): string[] =>
    searchFieldsOf(introspectTable(table), options.searchFields).map(({ column }) => column);
  return { ledge: "model", table, options, searchColumns: options.searchIndex ? searchColumns : undefined };
}

/** What `defineModelExtension` returns. */
export interface ModelExtension {
  readonly ledge: "modelExtension";
  readonly extend: (table: DrizzleTable) => ModelDefinition[];
}

/** Adds to the model of any table. `extend` is called for each table at start-up. */
export function defineModelExtension(extend: ModelExtension["extend"]): ModelExtension {
  return { ledge: "modelExtension", extend };
}
