import { CommandError } from "../../../cli/errors.ts";
import { differences } from "./differences.ts";

/** Fails unless `actual` has all that `expected` has. */
export function expectKept(what: string, expected: unknown, actual: unknown): void {
  const found = differences(expected, actual);
  if (found.length > 0) throw new CommandError(`${what}:\n${found.map((line) => `  ${line}`).join("\n")}`);
}

export function expectTexts(what: string, text: string, wanted: string[]): void {
  const missing = wanted.filter((each) => !text.includes(each));
  if (missing.length > 0) throw new CommandError(`${what} lacks ${JSON.stringify(missing)}.`);
}
