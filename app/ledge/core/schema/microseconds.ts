import { writePattern } from "./calendar.ts";
import type { FieldMeta } from "./types.ts";
import { wallToInput } from "./wall-clock.ts";

// A `Date` ends at milliseconds. The digits that a format has past them travel beside it, as text.

/** Whether an instant is stored as text in a date pattern, in UTC, and not as a Unix time. */
export function isTextInstant({ format }: FieldMeta): boolean {
  return format?.startsWith("YYYY") ?? false;
}

/** The digits past the milliseconds of a text that is in `pattern`. */
export function microsecondsIn(text: string, pattern: string): string {
  const match = /(?<=SSS)S+/.exec(pattern);
  return match ? text.slice(match.index, match.index + match[0].length) : "";
}

export function writeWithMicroseconds(wall: Date, microseconds: string, pattern: string): string {
  const filled = pattern.replace(/(?<=SSS)S+/, ({ length }) =>
    microseconds.padEnd(length, "0").slice(0, length),
  );
  return writePattern(wall, filled);
}

/** A wall time as an input shows it, so that changing its hour keeps its fraction. */
export function inputWithMicroseconds(wall: Date, microseconds: string): string {
  return Number(microseconds) > 0
    ? writePattern(wall, `YYYY-MM-DD HH:mm:ss.SSS${microseconds}`)
    : wallToInput(wall);
}
