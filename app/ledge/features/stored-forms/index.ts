export { defineForm, defineFormFunctions } from "./define-form.ts";
export { normalizeSchema } from "./schema/normalize.ts";
export type { FormSchema, StoredField } from "./schema/types.ts";
