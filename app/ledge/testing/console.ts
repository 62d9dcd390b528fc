import { afterEach, beforeEach, vi } from "vitest";

export interface SeenInConsole {
  mails: { to: string; subject: string; text: string; link: string | undefined }[];
  lines: string[];
  errors: string[];
}

/** Collects the mail that the console provider prints, and every line that is logged. Each test starts with none. */
export function watchConsole(): SeenInConsole {
  const seen: SeenInConsole = { mails: [], lines: [], errors: [] };
  beforeEach(() => {
    for (const list of [seen.mails, seen.lines, seen.errors]) list.length = 0;
    vi.spyOn(console, "log").mockImplementation((line) => {
      seen.lines.push(line);
      const [, to, subject = "", text = ""] = /Mail to (.*) ──\nSubject: (.*)\n\n([^]*)/.exec(line) ?? [];
      if (to) seen.mails.push({ to, subject, text, link: /http\S+/.exec(text)?.[0] });
    });
    vi.spyOn(console, "error").mockImplementation((line) => seen.errors.push(line));
  });
  afterEach(() => vi.restoreAllMocks());
  return seen;
}
