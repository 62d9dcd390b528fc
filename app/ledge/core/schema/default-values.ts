import { writePattern } from "./calendar.ts";

// For a column's `$defaultFn` and `$onUpdate`, where another application also reads the table and expects its own forms.

const BASE_36 = "0123456789abcdefghijklmnopqrstuvwxyz";
const BASE_32 = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const BASE_64 = `${BASE_36}${BASE_36.slice(10).toUpperCase()}_-`;

function randomText(alphabet: string, length: number): string {
  const picks = crypto.getRandomValues(new Uint32Array(length));
  return Array.from(picks, (pick) => alphabet.charAt(pick % alphabet.length)).join("");
}

function ulid(): string {
  const time = Date.now().toString(32).padStart(10, "0");
  return time.replace(/./g, (digit) => BASE_32.charAt(BASE_36.indexOf(digit))) + randomText(BASE_32, 16);
}

const ID_FORMS = {
  uuid: () => crypto.randomUUID(),
  hex: () => crypto.randomUUID().replaceAll("-", ""),
  cuid: () => `c${Date.now().toString(36)}${randomText(BASE_36, 16)}`,
  cuid2: () => randomText(BASE_36.slice(10), 1) + randomText(BASE_36, 23),
  ulid,
  lowerUlid: () => ulid().toLowerCase(),
  nanoid: () => randomText(BASE_64, 21),
};

export type IdForm = keyof typeof ID_FORMS;

/** A new random id in one of the usual forms. `hex` is a UUID without its hyphens. */
export function randomId(form: IdForm): string {
  return ID_FORMS[form]();
}

/** The present time in UTC, as text in a date's `format`. */
export function currentTime(format = "YYYY-MM-DD HH:mm:ss"): string {
  return writePattern(new Date(), format);
}
