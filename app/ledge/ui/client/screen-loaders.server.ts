import { requireKnownOptions } from "../../core/access/known-options.ts";
import type { RouteArgs } from "../../core/http/route.ts";
import { ConfigError } from "../../core/schema/errors.ts";
import type { LayoutParams } from "../../core/schema/list-views.ts";
import type { Query } from "../../core/schema/query.ts";
import type { FieldInfo, TableInfo } from "../../core/schema/types.ts";
import { matchesTable } from "../../core/schema/names.ts";
import { byUniqueName, defineCollection } from "../../core/schema/registry.ts";

const SCREENS = ["page", "overview", "list", "record"] as const;

type Screen = (typeof SCREENS)[number];

/** What a screen's loader gets. `table` is "" outside a list or a record, and `key` outside a record. */
export type ScreenArgs = RouteArgs & { table: string; key: string; list?: ListRequest };

/** What a list has been asked to show, without the fields that the viewer may not read. */
export interface ListRequest {
  table: TableInfo;
  query: Query & { fields: string[]; sort: string[]; limit: number };
  params: LayoutParams;
  /** Finds a field or a path, if the viewer may read it. */
  find: (name: string) => FieldInfo | undefined;
}

/** How data for a part of a screen is declared. */
export interface ScreenLoaderOptions<Name extends string = string, Data = unknown> {
  /** What `useScreenData` asks for. */
  name: Name;
  /** "page" is every page, for visitors too. */
  screen: Screen;
  /** For a list or a record: the names of the tables, or patterns as in `definePanel`. All by default. */
  tables?: string[];
  /** Lets `load` start before the viewer is verified, so that it shares the screen's round trip. It may then use nothing but `db`. */
  optimistic?: boolean;
  /** Reads under the viewer's rules. */
  load(args: ScreenArgs): Data | Promise<Data>;
}

/** What `defineScreenLoader` returns. Export it from a file in `app/models`. */
export interface ScreenLoader<Name extends string = string, Data = unknown> {
  readonly ledge: "screenLoader";
  readonly options: ScreenLoaderOptions<Name, Data>;
}

/** Loads data with one of the kit's screens, for a section, a tool or a slot that you have added to it. */
export function defineScreenLoader<const Name extends string, Data>(
  options: ScreenLoaderOptions<Name, Data>,
): ScreenLoader<Name, Data> {
  return { ledge: "screenLoader", options };
}

function checkLoader({ options }: ScreenLoader): ScreenLoaderOptions {
  const at = `defineScreenLoader(${options.name})`;
  requireKnownOptions(options, ["name", "screen", "tables", "optimistic", "load"], at);
  if (!SCREENS.includes(options.screen))
    throw new ConfigError(`${at}.screen: use one of ${SCREENS.join(", ")}.`);
  return options;
}

export const allScreenLoaders = defineCollection((registry) =>
  byUniqueName(
    registry.all<ScreenLoader>("screenLoader").map(checkLoader),
    ({ name }) => name,
    "screen loaders",
  ),
);

/** Runs the loaders of one screen. A route returns the result as `added`, where `useScreenData` finds it. */
export async function loadScreenData(screen: Screen, args: ScreenArgs): Promise<Record<string, unknown>> {
  const loaders = [...args.db.context.registry.get(allScreenLoaders).values()].filter(
    ({ screen: own, tables = ["*"] }) =>
      own === screen && tables.some((one) => matchesTable(one, args.table)),
  );
  const loading = loaders.map(async (one) => {
    if (!one.optimistic) await args.db.context.connection.verified();
    return [one.name, await one.load(args)];
  });
  return Object.fromEntries(await Promise.all(loading));
}
