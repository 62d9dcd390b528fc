import type { ReactElement } from "react";
import { FilterForm as PlainFilterForm, type FilterFormProps } from "../forms/filter-form.tsx";
import {
  CreateForm as PlainCreateForm,
  type CreateFormProps,
  UpdateForm as PlainUpdateForm,
  type UpdateFormProps,
} from "../forms/table-forms.tsx";
import type { DrizzleTable } from "../../core/schema/table-types.ts";
import { joyPlugin } from "./plugin.tsx";

/** A form that adds a row through the surrounding interface. */
export function CreateForm<T extends DrizzleTable>(props: CreateFormProps<T>): ReactElement {
  return <PlainCreateForm plugin={joyPlugin} {...props} />;
}

/** A form for one record of the surrounding interface. */
export function UpdateForm<T extends DrizzleTable>(props: UpdateFormProps<T>): ReactElement {
  return <PlainUpdateForm plugin={joyPlugin} {...props} />;
}

/** A form that lists a table's rows through the surrounding interface. */
export function FilterForm<T extends DrizzleTable>(props: FilterFormProps<T>): ReactElement {
  return <PlainFilterForm plugin={joyPlugin} {...props} />;
}
