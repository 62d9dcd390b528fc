import { useState } from "react";
import { MAX_LIMIT, type Page, type Query } from "../../../core/schema/query.ts";
import type { Row } from "../../../core/schema/types.ts";
import { api, problemOf } from "../../client/api.ts";
import { useOnChange } from "../../client/hooks.ts";
import { useToast } from "../../components/toasts.tsx";

/** One of several lists on a screen, such as a board's column, with its first rows if the server has sent them. */
export interface Section {
  id: string;
  query: Query;
  page?: Page<Row>;
}

interface MoreRows {
  pageOf: (section: Section) => Page<Row> | undefined;
  loadMore: (section: Section) => void;
}

/** Lets each section page by itself. When `sections` arrive anew, it reads again as many rows as each one had. */
export function useMoreRows(table: string, sections: Section[], pageSize: number): MoreRows {
  const toast = useToast();
  const [longer, setLonger] = useState<ReadonlyMap<string, Page<Row>>>(new Map());
  const [pending] = useState(() => new Map<string, symbol>());
  const nameOf = ({ query }: Section): string => JSON.stringify(query);
  const pageOf = (section: Section): Page<Row> | undefined => longer.get(nameOf(section)) ?? section.page;

  async function load(section: Section, wanted: number, start?: Page<Row>): Promise<void> {
    const [name, turn] = [nameOf(section), Symbol("load")];
    pending.set(name, turn);
    try {
      let page = start;
      while (!page || (page.next && page.data.length < wanted)) {
        const rows: Row[] = page?.data ?? [];
        const limit = Math.min(wanted - rows.length, MAX_LIMIT);
        // oxlint-disable-next-line no-await-in-loop -- each page starts where the last one ends
        const added = await api.list(table, { ...section.query, limit, after: page?.next ?? undefined });
        page = {
          ...added,
          data: [...rows, ...added.data.filter(({ _key }) => !rows.some((row) => row._key === _key))],
        };
      }
      const loaded = page;
      if (pending.get(name) === turn) setLonger((known) => new Map(known).set(name, loaded));
    } catch (error) {
      toast(problemOf(error).detail, { tone: "danger" });
    } finally {
      if (pending.get(name) === turn) pending.delete(name);
    }
  }
  useOnChange(sections, () => {
    for (const section of sections) {
      const shown = longer.get(nameOf(section))?.data.length;
      if (shown !== undefined) void load(section, Math.max(shown, pageSize));
    }
  });
  return {
    pageOf,
    loadMore(section) {
      const page = pageOf(section);
      if (page?.next !== null && !pending.has(nameOf(section)))
        void load(section, (page?.data.length ?? 0) + pageSize, page);
    },
  };
}
