import { beside, BUDGETS, costOf } from "./budgets.ts";
import { TRIP_DELAY_MS } from "./distant-d1.ts";
import type { Stage } from "./stage.ts";

const SEARCHES = { "a few matches": "31415", "1,000s of matches": "314", "every row matching": "item" };
const { time } = BUDGETS;

export interface Case {
  name: string;
  send: (round: number) => Promise<Response>;
  /** The case that it is compared with, and how many times as long it may take. */
  budget?: [against: string, times: number];
  /** The most that it may cost. */
  limits?: Partial<Record<"trips" | "rows" | "written" | "bytes", number>>;
}

/** The four requests that people make all day. */
export function everydayCases(app: string, headers: Record<string, string>): Case[] {
  const get = (path: string) => (): Promise<Response> => fetch(app + path, { headers });
  const save = (): Promise<Response> =>
    fetch(`${app}/api/v1/small/3000`, {
      method: "PATCH",
      headers,
      body: JSON.stringify({ remark: crypto.randomUUID() }),
    });
  const { trips, listRows, listHtml, savedRows } = BUDGETS;
  return [
    {
      name: "list page",
      send: get("/admin/small"),
      budget: ["floor", time.list],
      limits: { trips, rows: listRows, bytes: listHtml },
    },
    { name: "record page", send: get("/admin/small/7"), budget: ["floor", time.record], limits: { trips } },
    {
      name: "list through the API",
      send: get("/api/v1/small"),
      budget: ["floor", time.api],
      limits: { trips },
    },
    { name: "save", send: save, budget: ["floor", time.save], limits: { trips, written: savedRows } },
  ];
}

function largeTableCases({ app, headers }: Stage): Case[] {
  const get = (path: string) => (): Promise<Response> => fetch(app + path, { headers });
  const pages = {
    first: ["", ""],
    middle: ["after=id~1750", "after=id~175000"],
    last: ["before=end", "before=end"],
    "middle by an index": ["sort=grade&after=grade--id~5~1755", "sort=grade&after=grade--id~5~175005"],
    "first in dictionary order": ["sort=name", "sort=name"],
    "last in dictionary order": ["sort=name&before=end", "sort=name&before=end"],
    "first by a reference's label": ["sort=makerId._label", "sort=makerId._label"],
  };
  return [
    ...Object.entries(pages).flatMap(([page, [few, many]]): Case[] => [
      { name: `${page} of 3,500`, send: get(`/admin/small?${few}`) },
      {
        name: `${page} of 350,000`,
        send: get(`/admin/large?${many}`),
        budget: [`${page} of 3,500`, time.largePage],
      },
    ]),
    ...Object.entries(SEARCHES).map(([matches, search]): Case => ({
      name: `search with ${matches} in 350,000`,
      send: get(`/admin/large?${new URLSearchParams({ search })}`),
      budget: ["first of 350,000", time.indexedSearch],
    })),
  ];
}

/** Median times of one request after another. The cases take turns, so that a busy moment hits them all alike. */
export async function timeCases(given: Case[], warmUp: number, rounds: number): Promise<object[]> {
  const cases = given.map((one) => ({
    ...one,
    times: Array<number>(),
    cost: { trips: 0, rows: 0, written: 0, bytes: 0 },
  }));
  for (let round = -warmUp; round < rounds; round++) {
    for (const one of cases) {
      const start = performance.now();
      const response = await one.send(round);
      const body = await response.text();
      if (!response.ok) throw new Error(`${one.name}: ${response.status} ${body.slice(0, 200)}`);
      if (round >= 0) one.times.push(performance.now() - start);
      one.cost = { ...costOf(response), bytes: Buffer.byteLength(body) };
    }
  }
  const medians = new Map(
    cases.map(({ name, times }) => [name, times.toSorted((a, b) => a - b)[rounds >> 1] ?? 0]),
  );
  return cases.map(({ name, budget, limits = {}, cost }) => {
    const median = medians.get(name) ?? 0;
    const figure = (key: keyof typeof cost): string =>
      limits[key] ? beside(cost[key], limits[key]) : String(cost[key] || "");
    return {
      case: name,
      ms: median.toFixed(2),
      ratio: budget ? `${beside(median / (medians.get(budget[0]) ?? 1), budget[1], 2)} × ${budget[0]}` : "",
      trips: figure("trips"),
      "rows read": figure("rows"),
      written: figure("written"),
      bytes: figure("bytes"),
    };
  });
}

export function measureLatency({ app, floor, headers }: Stage): Promise<object[]> {
  return timeCases([{ name: "floor", send: () => fetch(floor) }, ...everydayCases(app, headers)], 200, 300);
}

export function measureLargeTable(stage: Stage): Promise<object[]> {
  return timeCases(largeTableCases(stage), 50, 150);
}

/** With a delay on each trip, the number of trips is most of the time. */
export async function measureDistantD1({ distant: { app, floor }, headers }: Stage): Promise<object[]> {
  console.log(`With ${TRIP_DELAY_MS} ms added to each round trip to D1:`);
  return timeCases([{ name: "floor", send: () => fetch(floor) }, ...everydayCases(app, headers)], 30, 40);
}
