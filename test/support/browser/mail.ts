import { readFileSync } from "node:fs";
import { inject, vi } from "vitest";

const MAIL = /── Mail to (.*) ──\nSubject: (.*)\n\n([^]*?)\n──\n/g;

function mailsTo(address: string) {
  return [...readFileSync(inject("app").terminal, "utf8").matchAll(MAIL)]
    .filter(([, to]) => to === address)
    .map(([, , subject = "", text = ""]) => ({
      subject,
      text,
      link: /http:\S+[^\s\]]/.exec(text)?.[0] ?? "",
    }));
}

/** The mail to `address` that `cause` makes the app print in its terminal. */
export async function mailAfter(address: string, cause: () => Promise<unknown>) {
  const before = mailsTo(address).length;
  await cause();
  return vi.waitUntil(() => mailsTo(address)[before], { timeout: 20_000, interval: 20 });
}
