import { DAY, offsetAt, toWall } from "../../core/schema/calendar.ts";
import { addDays } from "../../core/schema/date-units.ts";
import { kindOf } from "../../core/schema/kinds/index.ts";
import type { FieldMeta, Value } from "../../core/schema/types.ts";
import { shownWall } from "../../core/schema/value-text.ts";
import { instantsAt } from "../../core/schema/wall-clock.ts";

/** Where a value is on the viewer's calendar, unless it is no date. */
export function wallOf(field: FieldMeta, value: Value | undefined, zone: string): Date | undefined {
  if (typeof value !== "string") return undefined;
  if (field.kind !== "instant") return shownWall(value, field);
  const time = new Date(value);
  return Number.isNaN(time.getTime()) ? undefined : toWall(time, zone);
}

/** A value some days later, at the same time on the clock, also across a change to or from summer time. */
export function shifted(
  field: FieldMeta,
  value: Value | undefined,
  days: number,
  zone: string,
): Value | undefined {
  const wall = wallOf(field, value, zone);
  if (!wall) return undefined;
  const later = addDays(wall, days);
  if (field.kind !== "instant") return kindOf(field).parse(later.toISOString(), field);
  // An hour that the clocks skip becomes the one after it.
  const [instant = new Date(later.getTime() - offsetAt(later.getTime() - DAY, zone))] = instantsAt(
    later,
    zone,
  );
  return instant.toISOString();
}
