import { once } from "node:events";
import { Busboy, type BusboyFileStream, type BusboyInstance } from "@fastify/busboy";
import { LedgeError } from "../schema/errors.ts";
import { faultEntry, readUploadName } from "../schema/file-types.ts";
import type { Ledge } from "./context.ts";

const MAX_PARTS = 1000;

function malformed(): LedgeError {
  return new LedgeError(400, "The body is not a form.");
}

function parserFor({ headers }: Request): BusboyInstance {
  try {
    return new Busboy({
      headers: { "content-type": headers.get("content-type") ?? "" },
      limits: { parts: MAX_PARTS, fieldSize: Infinity },
    });
  } catch {
    throw malformed();
  }
}

/**
 * Reads a multipart form as it arrives. An upload for a file column streams to R2, and its field gets
 * the new file's id. Everything else is kept in memory, and `count` is told how much.
 */
export async function readMultipart(
  request: Request,
  kit: Ledge["kit"],
  count: (bytes: number) => void,
): Promise<FormData> {
  const form = new FormData();
  const parser = parserFor(request);

  async function takeFile(name: string, stream: BusboyFileStream, fileName: string): Promise<void> {
    const upload = readUploadName(name);
    // A refusal must leave the stream open, or the fields after it would be lost.
    const chunks: AsyncIterable<Uint8Array<ArrayBuffer>> = stream.iterator({ destroyOnReturn: false });
    try {
      if (!upload) form.append(name, new File(await Array.fromAsync(chunks), fileName));
      else if (fileName)
        form.append(upload.field, await kit.storeUpload(chunks, { name: fileName, type: upload.type }));
    } catch (error) {
      if (!upload || !(error instanceof LedgeError)) throw error;
      form.set(faultEntry(upload.field), error.message);
    } finally {
      stream.resume();
    }
  }

  const files: Promise<void>[] = [];
  const streams: BusboyFileStream[] = [];
  let uploading: BusboyFileStream | undefined;
  parser.on("field", (name, value) => form.append(name, value));
  parser.on("file", (name, stream, fileName) => {
    // The stream's reader handles its errors. This listener covers a stream that is still waiting to be read.
    streams.push(stream.on("error", () => {}));
    if (readUploadName(name))
      uploading = stream.once("end", () => uploading === stream && (uploading = undefined));
    // One at a time, so that only one upload's buffer is ever in memory.
    const taken = Promise.allSettled(files).then(() => takeFile(name, stream, fileName ?? ""));
    files.push(taken);
    taken.catch(() => {});
  });
  const failed = once(parser, "error").then(() => Promise.reject(malformed()));
  const finished = once(parser, "finish").catch(() => failed);
  for (const promise of [failed, finished]) promise.catch(() => {});

  try {
    for await (const chunk of request.body ?? []) {
      const wasUploading = uploading !== undefined;
      await Promise.race([new Promise((written) => parser.write(chunk, written)), failed]);
      if (!wasUploading && uploading === undefined) count(chunk.length);
    }
    parser.end();
    await finished;
  } catch (error) {
    // An upload that is cut short must fail, not be stored as if it had ended.
    for (const stream of streams) stream.destroy(new Error("The form broke off."));
    await Promise.allSettled(files);
    throw error;
  }
  await Promise.all(files);
  return form;
}
