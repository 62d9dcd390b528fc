const TIMESTAMP =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?)? ?(Z|[+-]\d\d(?::?\d\d){0,2})?$/;

/** Every time with a zone is stored in UTC in this format, whose text sorts as the times do. */
export const INSTANT_FORMAT = "YYYY-MM-DDTHH:mm:ss.SSSSSSZ";

/** What MySQL writes for "no date". */
export const ZERO_DATE = /^0000-00-00(?: 00:00:00(?:\.0+)?)?$/;

export function dateTimeFormat(digits = 0): string {
  return `YYYY-MM-DD HH:mm:ss${digits > 0 ? `.${"S".repeat(digits)}` : ""}`;
}

/** In milliseconds. Old local times are off from UTC by seconds too. */
export function readOffset(zone: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = zone.match(/\d\d/g)?.map(Number) ?? [];
  return (zone.startsWith("-") ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds);
}

/** A time without a zone, with `digits` decimals. One that no format holds, such as `infinity`, stays as it is. */
export function toDateTime(text: string, digits = 0): string {
  const [, year, month, day, clock = "00:00", seconds = ":00", fraction = ""] = TIMESTAMP.exec(text) ?? [];
  if (year?.length !== 4) return text;
  const decimals = fraction.padEnd(digits, "0");
  return `${year}-${month}-${day} ${clock}${seconds}${decimals ? `.${decimals}` : ""}`;
}

/** A time in `INSTANT_FORMAT`. `offset` is that of a time which names no zone. */
export function toInstant(text: string, offset: number): string {
  const [, year, month, day, clock = "00:00", seconds = ":00", fraction = "", zone] =
    TIMESTAMP.exec(text) ?? [];
  const wall = Date.parse(`+${year?.padStart(6, "0")}-${month}-${day}T${clock}${seconds}Z`);
  const iso = new Date(wall - (zone ? readOffset(zone) : offset)).toJSON();
  return iso && /^\d{4}-/.test(iso) ? `${iso.slice(0, 19)}.${fraction.padEnd(6, "0")}Z` : text;
}
