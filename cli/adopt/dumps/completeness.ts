import { CommandError } from "../../errors.ts";

/** What the tools write near the start of a dump, and what they then write at its end. */
const BRACKETS: { opening: RegExp; closing: RegExp; name: string }[] = [
  {
    opening: /^-- Dumped (?:from database|by pg_dump) version/,
    closing: /^-- PostgreSQL database dump complete/,
    name: "-- PostgreSQL database dump complete",
  },
  {
    opening: /^-- PostgreSQL database cluster dump$/,
    closing: /^-- PostgreSQL database cluster dump complete/,
    name: "-- PostgreSQL database cluster dump complete",
  },
  { opening: /^\\restrict /, closing: /^\\unrestrict /, name: "\\unrestrict" },
  { opening: /^-- Server version\t/, closing: /^-- Dump completed/, name: "-- Dump completed" },
  {
    opening: /^\/\*!40101 SET @OLD_SQL_MODE=/,
    closing: /SET SQL_MODE=(?:IFNULL\()?@OLD_SQL_MODE/,
    name: "SET SQL_MODE=@OLD_SQL_MODE",
  },
  { opening: /^LOCK TABLES /, closing: /^UNLOCK TABLES/, name: "UNLOCK TABLES" },
  { opening: /^(?:START TRANSACTION|BEGIN)$/, closing: /^COMMIT/i, name: "COMMIT" },
];

export function cutShort(sign: string): CommandError {
  return new CommandError(`the dump is cut short: ${sign}. Dump or copy it again`);
}

/** Notices a dump that stops between two statements, which would otherwise lose rows or keys without a word. */
export class Completeness {
  readonly #awaited = new Set<string>();

  see(text: string): void {
    const start = text.slice(0, 100);
    for (const { opening, closing, name } of BRACKETS) {
      if (opening.test(start)) this.#awaited.add(name);
      else if (closing.test(start)) this.#awaited.delete(name);
    }
  }

  require(): void {
    const [missing] = this.#awaited;
    if (missing) throw cutShort(`it lacks its closing \`${missing}\``);
  }
}
