import { problemOf } from "../../client/api.ts";

/** Why something failed. With no form to show a field's error in, that error says more than the summary. */
export function reasonOf(error: unknown): string {
  const { detail, errors = {} } = problemOf(error);
  return Object.values(errors).join(" ") || detail;
}
