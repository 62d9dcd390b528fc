import type { Affinity } from "../../app/ledge/core/schema/types.ts";
import type { ColumnOptions } from "../../app/ledge/entries/schema.ts";
import type { Column } from "../sql/schema.ts";
import type { Profile } from "./profile.ts";

/** Code that gives a value, and what it needs from `#ledge/schema`. */
export interface Generator {
  code: string;
  helper?: string;
}

/** How a column appears in its model. */
export interface Choice {
  builder: Affinity;
  config?: { mode?: string; length?: number; enum?: string[] };
  options?: ColumnOptions;
  /** The TypeScript type of its values, if that is not the builder's. */
  valueType?: string;
  /** Its `$defaultFn` and `$onUpdate`. */
  onCreate?: Generator;
  onUpdate?: Generator;
  /** What the owner should know about the choice. */
  note?: string;
}

export interface Evidence {
  column: Column;
  property: string;
  profile: Profile;
  /** Part of the primary key or of a reference, so that its values are names rather than measures. */
  isKey: boolean;
  /** The values that a CHECK (column IN (…)) allows. */
  allowed?: (string | number)[];
  /** Whether a CHECK asks for valid JSON. */
  isCheckedJson?: boolean;
}
