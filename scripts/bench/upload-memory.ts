import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Stage } from "./stage.ts";

const SAMPLE_INTERVAL_MS = 20;

/** The Worker isolate's largest heap and array buffers while `work` runs, by its inspector. */
async function peakMemory(socket: WebSocket, work: () => Promise<void>): Promise<number> {
  let [peak, id] = [0, 0];
  function note({ data }: MessageEvent): void {
    const { result }: { result?: { usedSize?: number; backingStorageSize?: number } } = JSON.parse(
      String(data),
    );
    peak = Math.max(peak, (result?.usedSize ?? 0) + (result?.backingStorageSize ?? 0));
  }
  socket.addEventListener("message", note);
  const sample = (): void => socket.send(JSON.stringify({ id: ++id, method: "Runtime.getHeapUsage" }));
  const timer = setInterval(sample, SAMPLE_INTERVAL_MS);
  try {
    await work();
    await sleep(SAMPLE_INTERVAL_MS * 5);
  } finally {
    clearInterval(timer);
    socket.removeEventListener("message", note);
  }
  if (peak === 0) throw new Error("The inspector gave no sample.");
  return peak;
}

async function roundTrip({ app, headers }: Stage, size: number, inParts: boolean): Promise<void> {
  async function call<Data>(
    method: string,
    path: string,
    body?: Uint8Array<ArrayBuffer> | string,
  ): Promise<Data> {
    const response = await fetch(`${app}/api/v1/${path}`, { method, headers, body });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    const answer: { data: Data } = await response.json();
    return answer.data;
  }
  const [sent, received] = [createHash("sha256"), createHash("sha256")];
  function nextBytes(length: number): Uint8Array<ArrayBuffer> {
    // Zeros at the start, so that chance never gives it a program's signature.
    const bytes = randomBytes(length).fill(0, 0, 16);
    sent.update(bytes);
    return bytes;
  }
  async function sendParts(): Promise<{ url: string }> {
    const { id, partSize } = await call<{ id: string; partSize: number }>(
      "POST",
      `_uploads?name=bench&size=${size}`,
    );
    const etags: string[] = [];
    for (let start = 0; start < size; start += partSize) {
      const body = nextBytes(Math.min(partSize, size - start));
      etags.push((await call<{ etag: string }>("PUT", `_uploads/${id}/${etags.length + 1}`, body)).etag);
    }
    return call("POST", `_uploads/${id}`, JSON.stringify({ etags }));
  }
  const { url } = await (inParts
    ? sendParts()
    : call<{ url: string }>("POST", "_files?name=bench", nextBytes(size)));
  for await (const chunk of (await fetch(app + url, { headers })).body ?? []) received.update(chunk);
  if (sent.digest("hex") !== received.digest("hex")) throw new Error(`${size} bytes came back changed.`);
}

/** Uploads files and downloads them again. It throws if a hash differs. */
export async function measureUploads(stage: Stage): Promise<object[]> {
  const results: object[] = [];
  // One connection for all, since the inspector can ignore a new one while the last is closing.
  const socket = new WebSocket(stage.inspector);
  await once(socket, "open");
  for (const [megabytes, inParts] of [
    [30, true],
    [300, true],
    [9, false],
    [90, false],
  ] as const) {
    const peak = await peakMemory(socket, () => roundTrip(stage, megabytes * 1e6, inParts));
    results.push({
      case: `${megabytes} MB ${inParts ? "in parts" : "in one request"}`,
      "peak MB": (peak / 1e6).toFixed(1),
    });
  }
  socket.close();
  return results;
}
