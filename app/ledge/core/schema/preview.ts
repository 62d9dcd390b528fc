import type { Change, Row } from "./types.ts";

/** What a commit would do to one row, all its operations, hooks and totals taken together. */
export interface PreviewedChange extends Pick<Change, "table" | "event"> {
  key: string;
  /** Null where there is no row, or the caller may not read it. */
  before: Row | null;
  after: Row | null;
}

/** Work that would follow the commit, such as a mail. Only admins learn its target and summary. */
export interface PreviewedEffect {
  kind: string;
  target: string | null;
  summary: string | null;
}

/** What a commit would do, as far as the caller may read it. */
export interface Preview {
  changes: PreviewedChange[];
  effects: PreviewedEffect[];
  /** How many rows and effects there are in all. */
  counts: {
    changes: (Pick<Change, "table" | "event"> & { count: number })[];
    effects: { kind: string; count: number }[];
  };
  /** Whether `changes` and `effects` hold only a part of them. */
  isSample: boolean;
}

export const NOTHING_TO_PREVIEW: Preview = {
  changes: [],
  effects: [],
  counts: { changes: [], effects: [] },
  isSample: false,
};
