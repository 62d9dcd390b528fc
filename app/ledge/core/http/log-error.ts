export function newLogId(): string {
  return crypto.randomUUID().slice(0, 8);
}

/** Drizzle puts a statement's values in its message, and D1 and JSON.parse quote what they could not take. */
function withoutValues({ name, message }: Error): string {
  if (message.startsWith("Failed query")) return "A query failed.";
  return name === "SyntaxError" || message.startsWith("D1_")
    ? message.replace(/["'].*["']/s, '"…"')
    : message;
}

/** Logs an unexpected error, and returns the id under which it can be found. */
export function logError(thrown: unknown, during: string, id = newLogId()): string {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const frames = (error.stack ?? "")
    .replace(error.message, "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
  console.error(
    JSON.stringify({
      level: "error",
      id,
      during,
      name: error.name,
      message: withoutValues(error),
      stack: frames.join("\n"),
    }),
  );
  return id;
}
