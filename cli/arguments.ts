import { parseArgs, type ParseArgsConfig } from "node:util";
import { CommandError, messageOf } from "./errors.ts";

/** Parses a command's arguments; an unknown or incomplete one is answered with the usage. */
export function parseArguments<T extends ParseArgsConfig>(
  config: T,
  usage: string,
): ReturnType<typeof parseArgs<T>> {
  try {
    return parseArgs(config);
  } catch (error) {
    throw new CommandError(`${messageOf(error).split(". ")[0]}.\nUsage: ${usage}`);
  }
}
