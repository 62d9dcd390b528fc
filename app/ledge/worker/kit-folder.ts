import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Where the kit is, in Node: `app/ledge` in this repository, and the compiled copy in an owner's app. */
export const KIT_FOLDER = fileURLToPath(new URL("..", import.meta.url)).replaceAll("\\", "/");

/** The path of one of the kit's modules, given by the name of its source file. */
export function kitFile(source: string): string {
  const path = KIT_FOLDER + source;
  return existsSync(path) ? path : path.replace(/\.tsx?$/, ".js");
}
