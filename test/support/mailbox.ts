import { afterEach, beforeEach, vi } from "vitest";

/** Collects what the console provider prints, and every line logged as an error. */
export function watchConsole() {
  const seen = { mails: [], lines: [], errors: [] };
  beforeEach(() => {
    for (const list of Object.values(seen)) list.length = 0;
    vi.spyOn(console, "log").mockImplementation((line) => {
      seen.lines.push(line);
      const [, to, subject, text] = /Mail to (.*) ──\nSubject: (.*)\n\n([^]*)/.exec(line) ?? [];
      if (to) seen.mails.push({ to, subject, text, link: /http\S+/.exec(text)?.[0] });
    });
    vi.spyOn(console, "error").mockImplementation((line) => seen.errors.push(line));
  });
  afterEach(() => vi.restoreAllMocks());
  return seen;
}
