/** A fault that the user can mend. It is printed without a stack. */
export class Refusal extends Error {}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
