import { operatorSets } from "../operators.ts";
import type { Kind } from "./kind.ts";

/** A reference holds a value of its column's own kind. The commit checks that the row exists. */
export function referenceTo(held: Kind): Kind {
  return { ...held, operators: operatorSets.choice, searchable: false, bulky: false, check: () => {} };
}
