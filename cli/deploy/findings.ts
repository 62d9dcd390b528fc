import { CommandError } from "../errors.ts";

function bullets(lines: string[]): string {
  return lines.map((line) => `- ${line}`).join("\n");
}

/** What the checks found, gathered so that it can all be mended in one go. */
export class Findings {
  readonly problems: string[] = [];
  readonly warnings: string[] = [];

  /** Runs a check, and notes its refusal instead of stopping at it. */
  async attempt<T>(check: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await check();
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.problems.push(error.message);
      return undefined;
    }
  }

  /** Prints the warnings, and throws if there is any problem. */
  settle(): void {
    if (this.warnings.length > 0) console.warn(`Warnings:\n${bullets(this.warnings)}\n`);
    if (this.problems.length > 0)
      throw new CommandError(`Nothing was changed. Mend this first:\n${bullets(this.problems)}`);
  }
}
