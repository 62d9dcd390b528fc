// Short ways to write the JSON Schemas that describe endpoints.

export const TEXT = { type: "string" };
export const INTEGER = { type: "integer" };
export const BOOLEAN = { type: "boolean" };
/** An object whose properties depend on a table, a form or a workflow. */
export const VALUES = { type: "object", additionalProperties: true };

/** An object with these properties. All are required, except those in `optional`. */
export function objectOf(required: Record<string, object>, optional: Record<string, object> = {}): object {
  return { type: "object", properties: { ...required, ...optional }, required: Object.keys(required) };
}

export function arrayOf(items: object): object {
  return { type: "array", items };
}

export function nullable(schema: object): object {
  return { anyOf: [schema, { type: "null" }] };
}

export function oneOfTexts(...values: string[]): object {
  return { type: "string", enum: values };
}

/** The usual answer: `{ data }`. */
export function withData(data: object): object {
  return objectOf({ data });
}

/** A body that is not JSON. */
export function bytesOf(mediaType: string, description: string): object {
  return { type: "string", contentMediaType: mediaType, description };
}

/** A row of any table. */
export const ROW = { ...objectOf({ _key: TEXT, _label: TEXT }), additionalProperties: true };
