import { ZONE_COOKIE } from "../../app/ledge/core/schema/calendar.ts";
import { BUDGETS } from "./budgets.ts";
import { type Case, timeCases } from "./latency.ts";
import type { Stage } from "./stage.ts";

const JOINED = "from payments p left join makers m on m.id = p.makerId";

/** Each aggregate's parameters, and the SQL that someone would write for it. That knows no zone, and so has less to do. */
const AGGREGATES = {
  "a sum": ["sum=amount", "select count(*), sum(amount) from payments"],
  "by a reference": [
    "by=makerId&sum=amount",
    `select makerId, m.name, count(*), sum(amount) ${JOINED} group by 1`,
  ],
  "by a path": ["by=makerId.name&sum=amount", `select m.name, count(*), sum(amount) ${JOINED} group by 1`],
  "by a date's month": [
    "by=paidOn:month&sum=amount",
    "select strftime('%Y-%m', paidOn), count(*), sum(amount) from payments group by 1",
  ],
  "by a time's month in Berlin": [
    "by=paidAt:month&sum=amount",
    "select strftime('%Y-%m', paidAt, 'unixepoch'), count(*), sum(amount) from payments group by 1",
  ],
};

export function measureAggregates({ app, floor, headers }: Stage): Promise<object[]> {
  const inBerlin = { ...headers, cookie: `${headers.cookie}; ${ZONE_COOKIE}=Europe%2FBerlin` };
  const cases = Object.entries(AGGREGATES).flatMap(([name, [parameters, sql]]): Case[] => [
    { name: `${name}, by hand`, send: () => fetch(floor, { method: "POST", body: sql }) },
    {
      name,
      send: () => fetch(`${app}/api/v1/_aggregate/payments?${parameters}`, { headers: inBerlin }),
      budget: [`${name}, by hand`, BUDGETS.time.aggregate],
      limits: { trips: BUDGETS.trips },
    },
  ]);
  return timeCases(cases, 2, 9);
}
