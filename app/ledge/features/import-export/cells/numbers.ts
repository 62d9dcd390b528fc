import type { Spelling } from "../types.ts";

/** One way to read a text as a number: the plain numeral, and the decimal mark that it assumes. */
export interface Reading {
  spelling?: Spelling;
  value: string;
}

const CURRENCY =
  /^(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|CZK|INR|BRL|CNY|kr\.?|zł|Fr\.)\s*|\s*(?:\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|CZK|INR|BRL|CNY|kr\.?|zł|Kč|円)$/u;

function pattern(mark: string, group: string): RegExp {
  const whole = `\\d*|[1-9]\\d{0,2}([${group} '’])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}`;
  return new RegExp(`^(${whole})(?:${mark}(\\d*))?(e[+-]?\\d{1,3})?$`, "i");
}

const MARKS: [Spelling, RegExp][] = [
  ["point", pattern("\\.", ",")],
  ["comma", pattern(",", "\\.")],
];

/** Takes off a currency and any way of writing a sign: -5, 5-, (5), -$5 and $-5. */
function unsigned(given: string): { sign: string; digits: string } {
  const text = given.normalize("NFKC").replace(/[−–]/g, "-").replace(CURRENCY, "");
  const negative = /^\((.*)\)$|^-\s*(.*)$|^(.*?)\s*-$/.exec(text);
  const rest = negative?.slice(1).join("") ?? text.replace(/^\+/, "");
  return { sign: negative ? "-" : "", digits: rest.replace(CURRENCY, "") };
}

/** What a text can mean as a number: nothing, one thing, or as in 1,234 two. */
export function readNumeral(text: string): Reading[] {
  if (/^-?\d+$/.test(text)) return [{ value: text }];
  const { sign, digits } = text.length > 60 ? { sign: "", digits: "" } : unsigned(text.trim());
  const readings = MARKS.flatMap(([spelling, marked]) => {
    const [, whole = "", , fraction = "", exponent = ""] = marked.exec(digits) ?? [];
    if (whole + fraction === "") return [];
    return [
      {
        spelling,
        value: `${sign}${whole.replace(/\D/g, "") || "0"}${fraction && "."}${fraction}${exponent}`,
      },
    ];
  });
  const [first, second] = readings;
  return first && first.value === second?.value ? [{ value: first.value }] : readings;
}
