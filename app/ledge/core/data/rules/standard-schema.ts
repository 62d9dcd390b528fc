import type { FieldErrors } from "../../schema/types.ts";

interface Outcome {
  readonly issues?: readonly {
    readonly message: string;
    readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
  }[];
}

/** The part of https://standardschema.dev that Ledge uses. Zod, Valibot and ArkType all have it. */
export interface StandardSchema {
  readonly "~standard": { readonly validate: (value: unknown) => Outcome | Promise<Outcome> };
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  return "~standard" in Object(value);
}

/** The first message for each field. One about the row as a whole is under "". */
export async function errorsBySchema(schema: StandardSchema, row: unknown): Promise<FieldErrors> {
  const { issues = [] } = await schema["~standard"].validate(row);
  return Object.fromEntries(
    issues
      .toReversed()
      .map(({ message, path: [first = ""] = [] }) => [
        String(typeof first === "object" ? first.key : first),
        message,
      ]),
  );
}
