import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { fileUrl } from "../../core/schema/file-types.ts";
import { isWebAddress } from "../../core/schema/kinds/url.ts";
import type { FieldMeta, Row } from "../../core/schema/types.ts";
import { formatValue } from "../../core/schema/values.ts";

const MAX_CELL_LENGTH = 200;

export function isNumeric({ kind }: FieldMeta): boolean {
  return kind === "integer" || kind === "bigint" || kind === "decimal";
}

/** A field's value as plain text: a reference by its label, never by its raw key. */
export function cellText(field: FieldMeta, row: Row, zone: string): string {
  const value = row[field.name];
  if (value === null || value === undefined) return "";
  const label = row._labels[field.name] ?? (field.references && "Restricted");
  return label ?? formatValue(field, value, zone).slice(0, MAX_CELL_LENGTH);
}

/** What a list shows for a field. A function of plain elements, since a page has hundreds of these. */
export function cellContent(field: FieldMeta, row: Row, zone: string): ReactNode {
  const value = row[field.name];
  const text = cellText(field, row, zone);
  if (!text) return null;
  if (field.references && !(field.name in row._labels)) return <span className="ledge-muted">{text}</span>;
  if (value === true && field.kind === "boolean")
    return <Check role="img" aria-label={text} className="ledge-yes" />;
  if (value === false && field.kind === "boolean") return <span className="ledge-muted">{text}</span>;
  if (field.kind === "file" && typeof value === "string") {
    return (
      <a href={fileUrl(value)} target="_blank" rel="noreferrer">
        {text}
      </a>
    );
  }
  if (field.kind === "enum") return <span className="ledge-chip">{text}</span>;
  if (field.kind === "url" && typeof value === "string" && isWebAddress(value)) {
    return (
      <a href={value} target="_blank" rel="noreferrer">
        {text.replace(/^https?:\/\//, "")}
      </a>
    );
  }
  return text;
}
