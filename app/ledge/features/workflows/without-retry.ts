import { LedgeError } from "../../core/schema/errors.ts";

/** A run whose error ends in this is not offered Retry. */
export const START_ANEW = "Mend the cause, and start anew.";

/** Marks a refusal that lies in a run's own input, so that trying the run again would only repeat it. */
export function withoutRetry({ problem }: LedgeError): LedgeError {
  return new LedgeError(problem.status, `${problem.detail} ${START_ANEW}`);
}
