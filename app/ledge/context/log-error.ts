/** Logs a failure that nobody foresaw, and returns the id under which it can be found. */
export function logError(error: unknown, during: string): string {
  const id = crypto.randomUUID().slice(0, 8);
  const { name, message, stack = "" } = error instanceof Error ? error : new Error(String(error));
  // Drizzle puts the statement and its values in its message, and those can hold tokens.
  const safe = message.startsWith("Failed query") ? "A query failed." : message;
  const frames = stack.split("\n").filter((line) => /^\s+at /.test(line));
  console.error(
    JSON.stringify({ level: "error", id, during, name, message: safe, stack: frames.join("\n") }),
  );
  return id;
}
