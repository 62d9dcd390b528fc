import type { R2Bucket, R2MultipartUpload, R2UploadedPart } from "@cloudflare/workers-types";
import { requireSizeWithin, SNIFFED_BYTES } from "../../core/schema/file-types.ts";

/** R2's smallest part, and so the most of a body that is ever in memory. */
const BUFFER_SIZE = 5 * 1024 * 1024;

interface Target {
  bucket: R2Bucket;
  maxSize: number;
  /** Gets the first bytes before anything is stored. It throws to refuse them, or returns the object's key. */
  begin: (head: Uint8Array) => Promise<string>;
}

/** Streams a body of any length, stated or not, through one buffer. Returns its size. */
export async function streamToR2(
  body: AsyncIterable<Uint8Array> | Uint8Array[],
  { bucket, maxSize, begin }: Target,
): Promise<number> {
  const buffer = new Uint8Array(BUFFER_SIZE);
  const parts: R2UploadedPart[] = [];
  let [filled, size] = [0, 0];
  let key: string | undefined;
  let multipart: R2MultipartUpload | undefined;
  const keyOf = async (): Promise<string> =>
    (key ??= await begin(buffer.subarray(0, Math.min(filled, SNIFFED_BYTES))));
  async function sendPart(): Promise<void> {
    multipart ??= await bucket.createMultipartUpload(await keyOf());
    parts.push(await multipart.uploadPart(parts.length + 1, buffer.subarray(0, filled)));
    filled = 0;
  }

  try {
    for await (const chunk of body) {
      requireSizeWithin(maxSize, (size += chunk.length));
      for (let start = 0; start < chunk.length;) {
        // oxlint-disable-next-line no-await-in-loop -- the buffer is free again only once its part is sent
        if (filled === BUFFER_SIZE) await sendPart();
        const piece = chunk.subarray(start, start + BUFFER_SIZE - filled);
        buffer.set(piece, filled);
        [filled, start] = [filled + piece.length, start + piece.length];
      }
      if (filled >= SNIFFED_BYTES) await keyOf();
    }
    if (multipart) await sendPart();
    await (multipart ? multipart.complete(parts) : bucket.put(await keyOf(), buffer.subarray(0, filled)));
    return size;
  } catch (error) {
    // The first failure is the one to report. R2 also drops an unfinished upload by itself, after a week.
    await multipart?.abort().catch(() => {});
    throw error;
  }
}
