import { closeSync, openSync, readSync } from "node:fs";

const START_BYTES = 65_536;

/** The first bytes of a file, which tell what kind it is. */
export function readStart(path: string): Buffer {
  const start = Buffer.alloc(START_BYTES);
  const file = openSync(path, "r");
  const length = readSync(file, start);
  closeSync(file);
  return start.subarray(0, length);
}
