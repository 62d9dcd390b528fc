/** A fault that the user can mend. It is printed without a stack. */
export class CommandError extends Error {}

/** A tool ended badly and has already said why. */
export class ToolFailure extends Error {
  readonly exitCode: number;

  constructor(tool: string, exitCode: number) {
    super(`${tool} ended with code ${exitCode}`);
    this.exitCode = exitCode;
  }
}

/** The message of anything thrown, without D1's wrapping. */
export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/^D1_\w+: /, "").replace(/: SQLITE_[A-Z_]+( \(extended: \w+\))?$/, "");
}
