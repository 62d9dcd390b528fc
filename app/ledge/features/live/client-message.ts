import { utf8 } from "../../core/schema/bytes.ts";
import { badQuery } from "../../core/schema/query.ts";
import { isRecord } from "../../core/schema/values.ts";
import { type ClientMessage, LIMITS } from "./protocol.ts";

export function isTooLong(message: string | ArrayBuffer): boolean {
  const size = typeof message === "string" ? utf8.encode(message).length : message.byteLength;
  return size > LIMITS.messageBytes;
}

function parse(message: string | ArrayBuffer): unknown {
  try {
    return typeof message === "string" ? JSON.parse(message) : undefined;
  } catch {
    return undefined;
  }
}

/** Throws a 400 that says what a message should be. */
export function readClientMessage(message: string | ArrayBuffer): ClientMessage {
  const parsed = parse(message);
  const { subscribe, since, unsubscribe, open } = isRecord(parsed) ? parsed : {};
  if (typeof subscribe === "string") {
    if (since === undefined || since === null) return { subscribe };
    if (typeof since === "number" && Number.isSafeInteger(since) && since >= 0) return { subscribe, since };
    throw badQuery("since must be the seq of an earlier message.");
  }
  if (typeof unsubscribe === "string") return { unsubscribe };
  if (open === null) return { open };
  if (isRecord(open) && typeof open.table === "string" && typeof open.key === "string")
    return { open: { table: open.table, key: open.key } };
  throw badQuery(
    "Send JSON text: { subscribe: table, since? }, { unsubscribe: table } or { open: { table, key } }.",
  );
}
