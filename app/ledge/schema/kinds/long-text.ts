import { asText, type Kind } from "./kind.ts";
import { text } from "./text.ts";

export const longText: Kind = {
  ...text,
  bulky: true,
  // A text area holds every line ending as a line feed, and HTML cannot carry NUL.
  toInput: (value) => asText(value).replace(/\r\n?/g, "\n").replaceAll("\0", " "),
};
