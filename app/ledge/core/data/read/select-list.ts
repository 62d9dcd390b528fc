import { toJsonArgument } from "../../sql/builder.ts";
import { fromHex } from "../../schema/bytes.ts";
import type { FieldMeta, Stored } from "../../schema/types.ts";
import type { ResultRow } from "../../sql/connection.ts";

/** D1 allows 100 result columns. Those past this number travel as JSON arrays. */
const DIRECT_COLUMNS = 94;
const PACKED_COLUMNS = 100;
const LARGE_INTEGER = /^-?\d{16,19}$/;

/** Reads one selected value from a row that `SelectList.unpack` returned. */
export type Getter = (cells: Stored[]) => Stored;

/** A value as it travels in JSON. A blob is its hex in an array. */
export type PackedCell = string | number | null | [string];

export function unpackCells(packed: PackedCell[]): Stored[] {
  return packed.map((one) => (Array.isArray(one) ? fromHex(one[0]) : one));
}

/** The columns of a SELECT. Each has an alias of its own, and the same expression is selected once. */
export class SelectList {
  private readonly positions = new Map<string, number>();

  add(expression: string): Getter {
    const position = this.positions.get(expression) ?? this.positions.size;
    this.positions.set(expression, position);
    return (cells) => cells[position] ?? null;
  }

  /** Adds a field's value. D1 rounds integers beyond 2^53, so those come as text. */
  addExact(field: FieldMeta, value: string): Getter {
    const holdsIntegers =
      field.affinity === "integer" || field.affinity === "numeric" || field.kind === "bigint";
    if (!holdsIntegers) return this.add(value);
    const isLarge = `${value} not between -9007199254740991 and 9007199254740991 and typeof(${value}) = 'integer'`;
    const get = this.add(`iif(${isLarge}, cast(${value} as text), ${value})`);
    return (cells) => {
      const stored = get(cells);
      return typeof stored === "string" && LARGE_INTEGER.test(stored) ? BigInt(stored) : stored;
    };
  }

  /** The number by which GROUP BY and ORDER BY can name one of the first expressions, instead of repeating it. */
  numberOf(expression: string): string {
    return String((this.positions.get(expression) ?? 0) + 1);
  }

  /** The aliases of the result's columns. */
  names(): string[] {
    return this.columns().map((_, index) => `c${index}`);
  }

  toString(): string {
    return this.columns()
      .map((column, index) => `${column} as c${index}`)
      .join(", ");
  }

  /** All the values as one JSON text, which `unpackCells` reads once it is parsed and flattened. */
  toJson(): string {
    return `json_array(${this.columns(0).join(", ")})`;
  }

  private columns(direct = DIRECT_COLUMNS): string[] {
    const expressions = [...this.positions.keys()];
    const columns = expressions.slice(0, direct);
    for (let start = direct; start < expressions.length; start += PACKED_COLUMNS) {
      const packed = expressions
        .slice(start, start + PACKED_COLUMNS)
        .map((one) => toJsonArgument(`(${one})`));
      columns.push(`json_array(${packed.join(", ")})`);
    }
    return columns;
  }

  unpack(row: ResultRow): Stored[] {
    const cells: Stored[] = [];
    for (const cell of Object.values(row)) {
      if (cells.length < DIRECT_COLUMNS) {
        cells.push(Array.isArray(cell) ? Uint8Array.from(cell) : cell);
        continue;
      }
      cells.push(...unpackCells(JSON.parse(String(cell))));
    }
    return cells;
  }
}
