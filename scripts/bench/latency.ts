import type { Stage } from "./stage.ts";

const WARM_UP = 100;
const ROUNDS = 200;
const SEARCHES = { "a few matches": "31415", "1,000s of matches": "314", "every row matching": "item" };

interface Case {
  name: string;
  send: (round: number) => Promise<Response>;
  /** The case that it is compared with, and how many times as long it may take. */
  budget?: [against: string, times: number];
}

function casesFor({ app, floor, headers }: Stage): Case[] {
  const get = (path: string) => (): Promise<Response> => fetch(app + path, { headers });
  const save = (round: number): Promise<Response> =>
    fetch(`${app}/api/v1/small/3000`, {
      method: "PATCH",
      headers,
      body: JSON.stringify({ remark: `Round ${round}` }),
    });
  const pages = {
    first: ["", ""],
    middle: ["after=id~1750", "after=id~175000"],
    last: ["before=end", "before=end"],
    "middle by an index": ["sort=grade&after=grade--id~5~1755", "sort=grade&after=grade--id~5~175005"],
  };
  return [
    { name: "floor", send: () => fetch(floor) },
    { name: "list page", send: get("/admin/small"), budget: ["floor", 8] },
    { name: "list through the API", send: get("/api/v1/small"), budget: ["floor", 3] },
    { name: "save", send: save, budget: ["floor", 4] },
    ...Object.entries(pages).flatMap(([page, [few, many]]): Case[] => [
      { name: `${page} of 3,500`, send: get(`/admin/small?${few}`) },
      { name: `${page} of 350,000`, send: get(`/admin/large?${many}`), budget: [`${page} of 3,500`, 1.3] },
    ]),
    ...Object.entries(SEARCHES).map(([matches, q]): Case => ({
      name: `search with ${matches} in 350,000`,
      send: get(`/admin/large?${new URLSearchParams({ q })}`),
      budget: ["first of 350,000", 2],
    })),
  ];
}

/** Median times of one request after another. The cases take turns, so that a busy moment hits them all alike. */
export async function measureLatency(stage: Stage): Promise<object[]> {
  const cases = casesFor(stage).map((one) => ({ ...one, times: Array<number>(), rows: "" }));
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    for (const one of cases) {
      const start = performance.now();
      const response = await one.send(round);
      const body = await response.text();
      if (!response.ok) throw new Error(`${one.name}: ${response.status} ${body.slice(0, 200)}`);
      if (round >= 0) one.times.push(performance.now() - start);
      one.rows = /rows=(\d+)/.exec(response.headers.get("server-timing") ?? "")?.[1] ?? "";
    }
  }
  const medians = new Map(
    cases.map(({ name, times }) => [name, times.toSorted((a, b) => a - b)[ROUNDS / 2] ?? 0]),
  );
  return cases.map(({ name, budget, rows }) => {
    const median = medians.get(name) ?? 0;
    const ratio = budget ? median / (medians.get(budget[0]) ?? 1) : undefined;
    const verdict =
      budget && ratio
        ? `${ratio.toFixed(2)} × ${budget[0]} (budget ${budget[1]})${ratio > budget[1] ? " OVER" : ""}`
        : "";
    return { case: name, ms: median.toFixed(2), "rows read": rows, ratio: verdict };
  });
}
