/** The most that each figure may be. Times are multiples of the floor's, and sizes are bytes. */
export const BUDGETS = {
  time: { list: 3, record: 4, api: 1.7, save: 2.2, largePage: 1.3, indexedSearch: 2, aggregate: 1.5 },
  trips: 1,
  listRows: 300,
  savedRows: 8,
  listHtml: 60_000,
  listScript: 150_000,
  worker: 1_500_000,
  manyTables: { rows: 5000, html: 200_000 },
  /** As parts of what release 0.1 takes. */
  slowPhone: { painted: 0.6, lastLongTask: 0.7 },
  /** From the click until the card is filled, in milliseconds, with 50 ms of latency. */
  openRecord: 100,
};

/** A figure beside its budget, for a table. */
export function beside(value: number, budget: number, digits = 0): string {
  return `${value.toFixed(digits)} (budget ${budget})${value > budget ? " OVER" : ""}`;
}

/** What an admin's request says that it has cost. */
export function costOf({ headers }: Response): Record<"trips" | "rows" | "written", number> {
  const timing = headers.get("server-timing") ?? "";
  const read = (name: string): number => Number(new RegExp(`${name}=(\\d+)`).exec(timing)?.[1] ?? 0);
  return { trips: read("trips"), rows: read("rows"), written: read("written") };
}
