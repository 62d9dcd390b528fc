import type { Client } from "../client.ts";
import type { Filled } from "./fill.ts";
import { checksumOf } from "./owners-files.ts";
import type { People } from "./people.ts";

const OWN_TABLES = ["customers", "orders", "order_lines", "memos"];
const QUERIES = [
  "_context",
  "_search?q=Walk",
  "_forms/survey",
  "_forms/feedback",
  "ledge_answers_survey",
  "ledge_answers_feedback",
  "ledge_views",
  "customers?q=Söhne",
  "customers?filter[tier][eq]=gold&sort=-name&count=true",
  "orders?limit=1",
  "_history/customers/2",
  ...OWN_TABLES.flatMap((table) => [table, `_trash/${table}`, `_export/${table}?format=csv`]),
].map((path) => `/api/v1/${path}`);

/** A request for a path, and who sends it. */
export type Reading = [who: keyof People, path: string];

/** Every row of every table, its history, and what the people with fewer rights get of it. */
export async function chooseReadings(
  { admin }: People,
  { downloads, waitingRun, distantRun }: Filled,
): Promise<Reading[]> {
  // A restart launches unfinished runs again, and the waiting one goes on adding steps.
  const filters: Record<string, string> = {
    ledge_runs: `&filter[id][not_in]=${waitingRun}&filter[id][not_in]=${distantRun}`,
    ledge_run_steps: `&filter[runId][neq]=${waitingRun}`,
  };
  const paths: string[] = [];
  for (const { name } of (await admin.get<{ tables: { name: string }[] }>("_meta")).tables) {
    const list = `${name}?limit=500${filters[name] ?? ""}`;
    paths.push(list);
    if (![...OWN_TABLES, "ledge_files", "ledge_forms", "ledge_views"].includes(name)) continue;
    for (const { _key } of (await admin.get<{ data: { _key: string }[] }>(list)).data)
      paths.push(`${name}/${_key}`, `_history/${name}/${_key}`);
  }
  const everyone = ["admin", "author", "token", "readOnlyToken", "visitor"] as const;
  return [
    ...paths.map((path): Reading => ["admin", `/api/v1/${path}`]),
    ...everyone.flatMap((who) => [...QUERIES, ...downloads].map((path): Reading => [who, path])),
  ];
}

/** A refusal is kept as its status alone, since its wording is no data. */
async function read(client: Client, path: string): Promise<object> {
  const response = await client.fetch("GET", path);
  const { status, headers } = response;
  const bytes = await response.bytes();
  if (!response.ok) return { status };
  const [type, disposition] = [headers.get("content-type"), headers.get("content-disposition")];
  const text = new TextDecoder().decode(bytes);
  if (type?.includes("json")) {
    const body: { data?: { seq?: number } } = JSON.parse(text);
    // The context names the end of the change log, which the waiting run moves on.
    if (path.endsWith("/_context")) delete body.data?.seq;
    return { status, body };
  }
  // An export's name holds the day.
  return path.startsWith("/files/")
    ? { status, type, disposition, checksum: checksumOf(bytes) }
    : { status, type, text };
}

export async function takeSnapshot(people: People, readings: Reading[]): Promise<Record<string, object>> {
  const snapshot: Record<string, object> = {};
  for (const [who, path] of readings) snapshot[`${who} ${path}`] = await read(people[who], path);
  return snapshot;
}
