import { Cron } from "croner";
import { ConfigError } from "../schema/errors.ts";

const MINUTE = 60_000;

/** For removing what has expired, which scans tables. */
export const HOURLY = "0 * * * *";

/** A cron expression, parsed. */
export interface Schedule {
  /** Whether it names the minute that `time` falls in. */
  isDue(time: number): boolean;
}

/** Reads a cron expression of five parts, in UTC. A fault throws a `ConfigError` that starts with `at`. */
export function readSchedule(expression: string, at: string): Schedule {
  try {
    const cron = new Cron(expression, { utcOffset: 0, mode: "5-part" });
    return { isDue: (time) => cron.match(new Date(Math.floor(time / MINUTE) * MINUTE)) };
  } catch (error) {
    throw new ConfigError(`${at}: ${error instanceof Error ? error.message : ""}`);
  }
}
