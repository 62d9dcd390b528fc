import { defineKind } from "./kind.ts";
import { shapedText } from "./text.ts";

/** Only these become links, so that a stored `javascript:` address stays text. */
export function isWebAddress(content: string): boolean {
  return /^https?:\/\/\S+$/i.test(content) && URL.canParse(content);
}

export const url = defineKind({
  ...shapedText({
    test: isWebAddress,
    message: "Enter a web address that starts with https:// or http://.",
    format: "uri",
  }),
  name: "url",
  inputMode: "url",
});
