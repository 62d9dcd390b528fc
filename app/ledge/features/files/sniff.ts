import { fileTypeFromBuffer } from "file-type";

const UNKNOWN = "application/octet-stream";

/** Plain text has no signature, so among its harmless kinds the name decides. */
const TEXT_BY_EXTENSION: Record<string, string> = {
  csv: "text/csv",
  tsv: "text/tab-separated-values",
  json: "application/json",
  md: "text/markdown",
};

function utf16Of([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

function sniffText(head: Uint8Array, name: string): string {
  const text = new TextDecoder(utf16Of(head) ?? "utf-8").decode(head);
  // oxlint-disable-next-line no-control-regex -- these are what text never holds
  if (/[\0-\x08\x0e-\x19]/.test(text)) return UNKNOWN;
  const markup = text
    .slice(0, 4096)
    .replace(/<\?xml[^>]*>|<!--[^]*?-->|<!doctype svg[^>]*>/gi, "")
    .trimStart();
  if (/^<svg[\s>]/i.test(markup)) return "image/svg+xml";
  if (/^<(!doctype html|html|head|body|script|iframe)[\s>]/i.test(markup)) return "text/html";
  if (text.startsWith("<?xml")) return "application/xml";
  const extension = /\.(\w+)$/.exec(name.toLowerCase())?.[1] ?? "";
  return (Object.hasOwn(TEXT_BY_EXTENSION, extension) && TEXT_BY_EXTENSION[extension]) || "text/plain";
}

/** A file's media type, detected from its first bytes. The type that the sender states is ignored. */
export async function sniffType(head: Uint8Array, name: string): Promise<string> {
  // UTF-16's byte-order mark looks like the start of an MP3 frame.
  const known = utf16Of(head) ? undefined : await fileTypeFromBuffer(head).catch(() => undefined);
  const asText = sniffText(head, name);
  if (!known || known.mime === "application/xml") return asText;
  // Some signatures are two or three letters, with which a line of text can start as well: "BMW;…".
  const isWeak = ["bmp", "exe", "gif", "mp3", "mpc", "swf", "ico", "jxr"].includes(known.ext);
  return isWeak && asText !== UNKNOWN ? asText : (known.mime.split(";")[0] ?? UNKNOWN);
}
