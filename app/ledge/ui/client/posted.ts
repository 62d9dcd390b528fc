import { useActionData } from "react-router";
import type { ReturnedForm } from "../../core/schema/form-values.ts";
import type { RanAction } from "../../core/schema/types.ts";

/** What a route's action answered to a plain form post. */
export interface Posted {
  returned?: ReturnedForm;
  ran?: RanAction;
}

export function usePosted(): Posted {
  return useActionData<Posted | null>() ?? {};
}
