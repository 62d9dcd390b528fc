import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { CommandError, messageOf } from "../../errors.ts";

export function isGzip(start: Buffer): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

/** Windows PowerShell writes UTF-16 when a dump is redirected to a file. */
export function utf16Of(start: Buffer): string | undefined {
  return { fffe: "utf-16le", feff: "utf-16be" }[start.toString("hex", 0, 2)];
}

/** Unpacks a file into `scratch`, and returns the new file's path. */
export async function gunzip(path: string, scratch: string): Promise<string> {
  const unpacked = join(scratch, "unpacked.sql");
  try {
    await pipeline(createReadStream(path), createGunzip(), createWriteStream(unpacked));
  } catch (error) {
    if (!(error instanceof Error && "code" in error && String(error.code).startsWith("Z_"))) throw error;
    throw new CommandError(`its gzip data is damaged or cut short (${messageOf(error)})`);
  }
  return unpacked;
}

/** Writes a file again as UTF-8 in `scratch`, and returns the new file's path. */
export async function toUtf8(path: string, encoding: string, scratch: string): Promise<string> {
  const converted = join(scratch, "converted.sql");
  const decoder = new TextDecoder(encoding);
  async function* decode(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
    for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  }
  await pipeline(createReadStream(path), decode, createWriteStream(converted));
  return converted;
}
