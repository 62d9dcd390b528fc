import { wordsOf } from "../../app/ledge/core/schema/names.ts";
import type { Choice, Evidence } from "./choice.ts";

const FLAGS =
  `active inactive enabled disabled visible hidden public private published draft deleted archived verified approved
  confirmed locked blocked banned suspended featured discontinued available required completed done cancelled canceled
  admin flag`.split(/\s+/);
/** The texts for yes and no that applications store. */
const SPELLINGS = ["t/f", "true/false", "TRUE/FALSE", "True/False", "Y/N", "y/n", "T/F", "1/0"];

function isNamedLikeFlag(property: string): boolean {
  const words = wordsOf(property);
  return (words.length > 1 && /^(is|has|can)$/.test(words[0] ?? "")) || FLAGS.includes(words.at(-1) ?? "");
}

/** A boolean, if a column's type, check or name says so and all of its values agree. */
export function chooseBoolean({ column, property, profile, isKey, allowed }: Evidence): Choice | undefined {
  if (isKey || profile.reals + profile.blobs > 0 || profile.min < 0 || profile.max > 1) return undefined;
  const isDeclared = /bool|^bit$|^tinyint\(1\)/i.test(column.type);
  if (!isDeclared && !allowed && !isNamedLikeFlag(property)) return undefined;
  const fallback = column.default?.replace(/^'(.*)'$/, "$1");
  const holdsText =
    profile.texts > profile.integers || (profile.integers === 0 && /^[a-z]$/i.test(fallback ?? ""));
  if (holdsText) {
    if (profile.longestText > 5 || profile.emptyTexts > 0) return undefined;
    const texts = [
      ...new Set(profile.readTexts()),
      ...(allowed ?? []),
      ...(column.default?.startsWith("'") ? [fallback] : []),
    ];
    const format = SPELLINGS.find((pair) => texts.every((text) => pair.split("/").includes(String(text))));
    return format
      ? { builder: "text", valueType: "boolean", options: { kind: "boolean", format } }
      : undefined;
  }
  const isChecked = allowed?.toSorted((a, b) => Number(a) - Number(b)).join() === "0,1";
  const isLikely =
    isNamedLikeFlag(property) && (profile.integers > 0 || fallback === "0" || fallback === "1");
  const holdsIntegers = isDeclared || /int|^$/i.test(column.type);
  return holdsIntegers && profile.texts === 0 && (isDeclared || isChecked || isLikely)
    ? { builder: "integer", config: { mode: "boolean" } }
    : undefined;
}
