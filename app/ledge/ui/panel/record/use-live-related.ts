import { useState } from "react";
import { api } from "../../client/api.ts";
import { useLive, useThrottled } from "../../client/use-live.ts";
import { sameValue } from "../../../core/schema/values.ts";
import { relatedQuery } from "./related-query.ts";
import type { Related } from "./related.server.ts";

/** The rows that refer to a record, read again whenever one of them changes. */
export function useLiveRelated(loaded: Related): Related {
  const { table, field, value } = loaded;
  const [state, setState] = useState({ loaded, related: loaded });
  const { related } = state.loaded === loaded ? state : { related: loaded };
  const reload = useThrottled(async () => {
    const page = await api.list(table.name, relatedQuery(loaded)).catch(() => undefined);
    if (page) setState({ loaded, related: { ...loaded, rows: page.data, total: page.total ?? 0 } });
  });
  useLive(
    value === undefined ? undefined : table.name,
    (message) => {
      const isAboutThese =
        "reload" in message ||
        sameValue(message.body?.[field], value) ||
        related.rows.some(({ _key }) => _key === message.key);
      if (isAboutThese) reload();
    },
    loaded,
  );
  return related;
}
