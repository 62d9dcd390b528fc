import type { FieldMeta, ValueKindName } from "../types.ts";
import { blob } from "./blob.ts";
import { boolean } from "./boolean.ts";
import { dateTime } from "./date-time.ts";
import { date } from "./date.ts";
import { decimal } from "./decimal.ts";
import { email } from "./email.ts";
import { enumeration } from "./enum.ts";
import { instant } from "./instant.ts";
import { bigint, integer } from "./integer.ts";
import { json } from "./json.ts";
import type { Kind } from "./kind.ts";
import { longText } from "./long-text.ts";
import { phone } from "./phone.ts";
import { referenceTo } from "./reference.ts";
import { stringList } from "./string-list.ts";
import { text } from "./text.ts";
import { url } from "./url.ts";
import { uuid } from "./uuid.ts";

export const kinds: Record<ValueKindName, Kind> = {
  text,
  longText,
  markdown: longText,
  email,
  url,
  phone,
  uuid,
  integer,
  bigint,
  decimal,
  boolean,
  enum: enumeration,
  date,
  instant,
  dateTime,
  json,
  stringList,
  blob,
};

const references = new Map(Object.entries(kinds).map(([name, kind]) => [name, referenceTo(kind)]));

export function isValueKind(name: string): name is ValueKindName {
  return Object.hasOwn(kinds, name);
}

export function kindOf(field: FieldMeta): Kind {
  if (field.kind !== "reference" && field.kind !== "file") return kinds[field.kind];
  return references.get(field.references?.kind ?? "text") ?? text;
}

export function isSortable(field: FieldMeta): boolean {
  return !["json", "stringList", "blob"].includes(field.kind);
}
