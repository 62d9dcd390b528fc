import { wordsOf } from "./names.ts";

/** Covers regular English plurals. A model's `singular` option covers the rest. */
export function singularize(label: string): string {
  if (/(ss|us|is|news|series)$/i.test(label)) return label;
  if (/(ss|x|ch|sh|status)es$/i.test(label)) return label.slice(0, -2);
  if (/(movie|cookie)s$/i.test(label)) return label.slice(0, -1);
  return label.replace(/ies$/, "y").replace(/s$/, "");
}

/** Names such as `createdAt` and `last_modified`. */
export function isStampName(name: string): boolean {
  return /^(date )?(last )?(created|updated|modified|inserted)( at| on| date| time)?$/.test(
    wordsOf(name).join(" "),
  );
}
