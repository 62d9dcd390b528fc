import { useMemo } from "react";
import { useLoaderData } from "react-router";
import type { ListData, LoadedList } from "./list.server.ts";
import { unpackPage } from "./packed-rows.ts";

export function useListData(): ListData {
  const loaded: LoadedList = useLoaderData();
  return useMemo((): ListData => ({ ...loaded, page: unpackPage(loaded.page) }), [loaded]);
}
