import { Cron } from "croner";
import { instantsAt, isTimeZone, toWall } from "../schema/calendar.ts";
import { ConfigError } from "../schema/errors.ts";

const MINUTE = 60_000;
const EVERY_HOUR = /^\s*(@hourly|\S+\s+(\*|0-23)(\/1)?\s)/i;

/** For removing what has expired, which scans tables. */
export const HOURLY = "0 * * * *";

/** When a task or a workflow runs. */
export interface ScheduleOptions {
  /** A cron expression of five parts. */
  schedule: string;
  /** The zone whose clocks `schedule` goes by, such as "Europe/Berlin". UTC by default. */
  timeZone?: string;
}

/** A cron expression, parsed. */
export interface Schedule {
  /** Whether it names the minute that `time` falls in. */
  isDue(time: number): boolean;
}

/**
 * The wall times that clocks in `zone` reach for the first time in this minute. That is none in a repeated
 * hour, and after a skipped hour it is all of that hour too.
 */
function newWallTimes(minute: number, zone: string): Date[] {
  const wall = toWall(new Date(minute), zone);
  if (instantsAt(wall, zone).some((instant) => instant.getTime() < minute)) return [];
  const passed = (wall.getTime() - toWall(new Date(minute - MINUTE), zone).getTime()) / MINUTE;
  return Array.from({ length: passed }, (_, back) => new Date(wall.getTime() - back * MINUTE));
}

function readCron(expression: string, at: string): Cron {
  try {
    // It is given wall times, so it must not apply a zone of its own.
    return new Cron(expression, { utcOffset: 0, mode: "5-part" });
  } catch (error) {
    throw new ConfigError(`${at}.schedule: ${error instanceof Error ? error.message : ""}`);
  }
}

/** Reads a schedule. A fault throws a `ConfigError` that starts with `at`. */
export function readSchedule({ schedule, timeZone = "UTC" }: ScheduleOptions, at: string): Schedule {
  const cron = readCron(schedule, at);
  if (!isTimeZone(timeZone))
    throw new ConfigError(
      `${at}.timeZone: "${timeZone}" is not a time zone. Use a name such as "Europe/Berlin".`,
    );
  // Work for every hour keeps its pace when the clocks change.
  const isHourly = EVERY_HOUR.test(schedule);
  return {
    isDue(time) {
      const minute = Math.floor(time / MINUTE) * MINUTE;
      const walls = isHourly ? [toWall(new Date(minute), timeZone)] : newWallTimes(minute, timeZone);
      return walls.some((wall) => cron.match(wall));
    },
  };
}
