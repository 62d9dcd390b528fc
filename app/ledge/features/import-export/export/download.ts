import type { ExportFormat } from "../types.ts";

const TYPES: Record<ExportFormat, string> = {
  csv: "text/csv; charset=utf-8",
  json: "application/json",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};

/**
 * Produces a piece only when the last one has been sent. A failure aborts the stream, so that a partial file
 * never looks complete.
 */
export function streamOf(pieces: AsyncGenerator<Uint8Array>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    async cancel() {
      await pieces.return(undefined);
    },
  });
}

export function download(name: string, format: ExportFormat, pieces: AsyncGenerator<Uint8Array>): Response {
  const disposition = `attachment; filename="${name.replace(/[^\w -]/g, "_")}.${format}"`;
  return new Response(streamOf(pieces), {
    headers: { "content-type": TYPES[format], "content-disposition": disposition },
  });
}
