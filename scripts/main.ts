import { existsSync } from "node:fs";
import { CommandError, ToolFailure } from "./cli/errors.ts";

interface Command {
  run(args: string[]): Promise<void>;
}

async function loadCommand(name: string): Promise<Command> {
  const file = new URL(`commands/${name}.ts`, import.meta.url);
  if (!existsSync(file)) throw new CommandError(`There is no command "${name}". \`npm run\` lists them.`);
  return import(file.href);
}

process.once("disconnect", () => process.kill(process.pid, "SIGTERM"));
process.channel?.unref();

const [name = "", ...args] = process.argv.slice(2);
try {
  const command = await loadCommand(name);
  await command.run(args);
} catch (error) {
  if (error instanceof ToolFailure) process.exit(error.exitCode);
  if (!(error instanceof CommandError)) throw error;
  console.error(error.message);
  process.exit(1);
}
