import { Reader, ZipReader } from "@zip.js/zip.js/lib/zip-core-custom.js";
import { Parser } from "htmlparser2";
import { formatSize } from "../../../core/schema/bytes.ts";
import { LedgeError } from "../../../core/schema/errors.ts";
import { type ImportFile, unreadable } from "./source.ts";

const MAX_UNPACKED = 250_000_000;
const MAX_PARTS = 5000;
const WINDOW = 4 * 1024 * 1024;
const DAMAGED = "This XLSX file is damaged. Open it in a spreadsheet and save it again.";

/** Reads ahead, since each read of R2 is a subrequest. */
class SourceReader extends Reader<ImportFile> {
  private readonly source: ImportFile;
  private window: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array() };

  constructor(source: ImportFile) {
    super(source);
    this.source = source;
    this.size = source.size;
  }

  override async readUint8Array(offset: number, length: number): Promise<Uint8Array> {
    const start = offset - this.window.offset;
    if (start >= 0 && start + length <= this.window.bytes.length)
      return this.window.bytes.slice(start, start + length);
    if (length > WINDOW) throw unreadable(DAMAGED);
    this.window = { offset, bytes: await this.source.slice(offset, WINDOW) };
    return this.window.bytes.slice(0, length);
  }
}

export interface XmlHandlers {
  open?(tag: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(tag: string): void;
}

/** The XML files inside a workbook. */
export interface Package {
  sizeOf(path: string): number | undefined;
  /** Yields after each piece, so that the caller can hand on what it has gathered. A missing part is empty. */
  scan(path: string, handlers: XmlHandlers): AsyncGenerator<void>;
}

function localName(tag: string): string {
  return tag.slice(tag.indexOf(":") + 1);
}

export async function openPackage(source: ImportFile): Promise<Package> {
  const zip = new ZipReader(new SourceReader(source), { useWebWorkers: false, checkSignature: true });
  const entries = await zip.getEntries().catch(() => Promise.reject(unreadable(DAMAGED)));
  const unpacked = entries.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
  if (unpacked > MAX_UNPACKED || entries.length > MAX_PARTS)
    throw new LedgeError(
      413,
      `Unpacked, an XLSX file can be ${formatSize(MAX_UNPACKED)} at most. Save it as CSV.`,
    );
  const find = (path: string): (typeof entries)[number] | undefined =>
    entries.find(({ filename }) => filename.toLowerCase() === path.toLowerCase());
  return {
    sizeOf: (path) => find(path)?.uncompressedSize,
    async *scan(path, handlers) {
      const entry = find(path);
      if (!entry || entry.directory) return;
      const parser = new Parser(
        {
          onopentag: (tag, attributes) => handlers.open?.(localName(tag), attributes),
          ontext: (text) => handlers.text?.(text),
          onclosetag: (tag) => handlers.close?.(localName(tag)),
        },
        { xmlMode: true },
      );
      let fail: (error: unknown) => void = () => {};
      const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
        start: (controller) => void (fail = (error) => controller.error(error)),
      });
      entry.getData(writable).catch(() => fail(unreadable(DAMAGED)));
      const decoder = new TextDecoder();
      let size = 0;
      try {
        for await (const bytes of readable) {
          // The size that it states is what the limit was checked against.
          if ((size += bytes.length) > entry.uncompressedSize) throw unreadable(DAMAGED);
          parser.write(decoder.decode(bytes, { stream: true }));
          yield;
        }
      } catch (error) {
        throw error instanceof LedgeError ? error : unreadable(DAMAGED);
      }
      parser.end();
    },
  };
}
