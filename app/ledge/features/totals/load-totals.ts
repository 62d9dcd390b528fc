import type { Freshness } from "../../core/data/read/remembered-aggregate.ts";
import { type Group, type Measure, MEASURES } from "../../core/schema/aggregate-query.ts";
import { readLayoutParams } from "../../core/schema/list-views.ts";
import { defineScreenLoader } from "../../ui/client/screen-loaders.server.ts";
import { aggregateOfList, type LayoutArgs } from "../../ui/panel/list/define-layout.server.ts";
import { figuresQuery, readFigures } from "../../ui/panel/list/dimensions.server.ts";
import { totalsKey } from "./preference.ts";

export type ChosenFigures = Partial<Record<Measure, string[]>>;

export interface Totals extends Freshness {
  chosen: ChosenFigures;
  all?: Group;
}

/** The figures that the URL asks for, or else those that the viewer chose last, for the columns that are shown. */
export function chosenFigures({ list, kit }: LayoutArgs): ChosenFigures {
  const remembered = kit.preferences[totalsKey(list.table.name)];
  const isAsked = MEASURES.some((measure) => list.params[measure]) || typeof remembered !== "string";
  const params = isAsked ? list.params : readLayoutParams(new URLSearchParams(remembered));
  return figuresQuery(
    readFigures({ ...list, params }).filter(({ field }) => list.query.fields.includes(field.name)),
  );
}

export const listTotals = defineScreenLoader({
  name: "ledge.totals",
  screen: "list",
  optimistic: true,
  async load({ list, ...args }): Promise<Totals | undefined> {
    if (!list?.table.can.read || !["table", "groups"].includes(list.params.layout ?? "table"))
      return undefined;
    const chosen = chosenFigures({ ...args, list });
    if (Object.keys(chosen).length === 0) return undefined;
    const {
      data: [all],
      pause,
      asOf,
    } = await aggregateOfList(args, list, chosen);
    return { chosen, all, pause, asOf };
  },
});
