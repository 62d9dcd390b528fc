import { defineKind } from "./define-kind.ts";
import { text } from "./text.ts";

export const longText = defineKind({
  ...text,
  name: "longText",
  input: "textarea",
  bulky: true,
  filterAs: "text",
});

export const markdown = defineKind({ ...longText, name: "markdown", input: "markdownInput" });
