import { useState } from "react";
import type { Row, TableMeta } from "../../core/schema/types.ts";
import { api } from "./api.ts";
import { useLive, useThrottled } from "./use-live.ts";

/** A loaded row as it stands now. One that is gone, or hidden by now, keeps its last values. */
export function useLiveRecord({ name, primaryKey }: TableMeta, loaded: Row): { row: Row; isGone: boolean } {
  const [state, setState] = useState({ loaded, row: loaded, isGone: false });
  const current = state.loaded === loaded ? state : { loaded, row: loaded, isGone: false };
  const show = (row: Row | null): void =>
    setState((last) => ({ loaded, row: row ?? (last.loaded === loaded ? last.row : loaded), isGone: !row }));
  const reload = useThrottled(async () => {
    const filter = Object.fromEntries(primaryKey.map((field) => [field, loaded[field] ?? null]));
    const page = await api.list(name, { filter, limit: 1 }).catch(() => undefined);
    const [row] = page?.data ?? [];
    if (page) show(row ? { ...row, _editable: row._can.update ? current.row._editable : [] } : null);
  });
  useLive(
    primaryKey.length > 0 ? name : undefined,
    (message) => ("reload" in message ? reload() : message.key === loaded._key && show(message.body)),
    loaded,
  );
  return current;
}
