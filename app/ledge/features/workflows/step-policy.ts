import type { StepOptions } from "./define-workflow.ts";
import { millisecondsOf } from "./durations.ts";

/** Cloudflare allows 30 minutes, and recording a time-out takes a little more. */
const MAX_TIMEOUT = 25 * 60_000;
const BACKOFFS = ["constant", "linear", "exponential"];

export interface StepPolicy {
  retries: { limit: number; delay: number; backoff: NonNullable<StepOptions["backoff"]> };
  timeout: number;
}

/** The options with their defaults, in Cloudflare's terms. Throws for one that it would refuse. */
export function stepPolicy({
  retries = 3,
  delay = "5 seconds",
  backoff = "exponential",
  timeout = "5 minutes",
}: StepOptions): StepPolicy {
  if (!Number.isInteger(retries) || retries < 0)
    throw new RangeError("retries must be a whole number, 0 or more.");
  if (!BACKOFFS.includes(backoff)) throw new RangeError(`backoff must be one of: ${BACKOFFS.join(", ")}.`);
  if (millisecondsOf(timeout) > MAX_TIMEOUT) throw new RangeError("timeout can be 25 minutes at most.");
  return {
    retries: { limit: retries, delay: millisecondsOf(delay), backoff },
    timeout: millisecondsOf(timeout),
  };
}
