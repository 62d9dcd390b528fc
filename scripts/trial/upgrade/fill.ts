// Fills the released app through its API. The tables, actions and workflows are those of the release's `app` folder.
import { randomBytes } from "node:crypto";
import type { Client } from "../client.ts";
import type { Server } from "../server.ts";
import type { People } from "./people.ts";
import { waitUntilAsleep, waitUntilCompleted } from "./runs.ts";

const AUTHOR_ID = "00000000-0000-4000-8000-000000000003";
const ADMIN_ID = "00000000-0000-4000-8000-000000000001";

const ACME = {
  name: "Åcme & Söhne 株式会社",
  email: "Desk@Example.com",
  tier: "gold",
  bornOn: "29/02/1996",
  labels: ["early", "a, b"],
  settings: { nested: [1.5, null, { on: true }], empty: "" },
  badge: "AAEC/w==",
  cardNumber: "9007199254740993",
  notes: 'Two lines,\nand "quotes".',
};

const SURVEY = {
  entity: "Survey",
  steps: {
    only: [
      { key: "wish", type: "text", required: true },
      { key: "photo", type: "file" },
    ],
  },
};

/** What the released version did, for the new one to undo. */
export interface Commits {
  edit: string;
  bulkEdit: string;
  cascadingDelete: string;
  undo: string;
  importRun: string;
}

export interface Filled {
  commits: Commits;
  /** Answers from before the commits above, by API path. Undoing them all must bring these back. */
  original: Record<string, unknown>;
  /** The paths of the files' bytes, and of a link that opens one for anyone. */
  downloads: string[];
  /** Sleeps until it is told that order 2 is paid. */
  waitingRun: string;
  /** Sleeps for most of a year. */
  distantRun: string;
}

async function addFiles({ admin, author }: People): Promise<{ scanId: string; downloads: string[] }> {
  await author.post("_actions/createFolder", { name: "Scans" });
  const [folder] = (await author.get<{ data: { id: string }[] }>("ledge_files")).data;
  const scan = await author.post(
    `_files?name=scan.txt&type=scan&folder=${folder?.id}`,
    new Blob(["Signed: Å"]),
  );
  // The first bytes keep the random ones from being taken for a program.
  const bytes = new Blob(["%PDF-1.7\n", randomBytes(300_000)]);
  const catalogue = await admin.post(`_files?name=${encodeURIComponent("Katalog ä.pdf")}`, bytes);
  const binned = await admin.post("_files?name=old.txt", new Blob(["In the trash"]));
  await admin.post("_actions/trashFiles", { keys: [binned.data.id] });
  await admin.post("ledge_file_shares", { fileId: catalogue.data.id, email: "author@example.com" });
  const expiresAt = new Date(Date.now() + 86_400_000).toISOString();
  await admin.post("ledge_file_links", { fileId: catalogue.data.id, expiresAt });
  const links = await admin.get<{ data: { url: string }[] }>(`_files/${catalogue.data.id}/links`);
  const linked = links.data.map(({ url }) => url.replace(admin.origin, ""));
  return {
    scanId: scan.data.id,
    downloads: [...[scan, catalogue, binned].map(({ data }) => `/files/${data.id}`), ...linked],
  };
}

async function addSettings({ admin, author }: People): Promise<string> {
  const team = await admin.post("ledge_teams", { name: "Counter" });
  await admin.write("PATCH", `ledge_users/${AUTHOR_ID}`, { teamId: team.data.id });
  await admin.post("ledge_scopes", { name: "billing", userId: ADMIN_ID });
  await admin.post("ledge_flags", { name: "new-report", role: "author" });
  await admin.post("_actions/inviteUser", { email: "invited@example.com", role: "editor" });
  const search = "?filter[tier][eq]=gold&sort=-name";
  await admin.post("ledge_views", { name: "Gold clients", tableName: "customers", search, shared: true });
  await author.write("PUT", "_preferences/desk", { value: 7 });
  return team.data.id;
}

async function addRows({ admin, author, token }: People, teamId: string, scanId: string): Promise<void> {
  await token.post("customers", { ...ACME, teamId });
  await admin.post("customers", { ...ACME, name: "Closed account", email: null, tier: "plain" });
  await author.post("customers", { name: "Walk-in" });
  for (const [index, customerId] of [1, 1, 2, 2].entries()) {
    const order = { code: `A-${index + 1}`, customerId, total: 10.25, scanId: index === 0 ? scanId : null };
    const lines = ["Tea/green", "Jam"].map((product) => ({ orderId: { $keyOf: 0 }, product, quantity: 2 }));
    await author.post("_commit", {
      operations: [
        { type: "create", table: "orders", values: order },
        ...lines.map((values) => ({ type: "create", table: "order_lines", values })),
      ],
    });
  }
  await author.post("memos", { text: "About the closed account", customerId: 2 });
  await author.post("memos", { text: "Thrown away" });
  await admin.post("_actions/shipOrder", { key: 1, carrier: "Bicycle" });
}

/** A form with answers to two versions of it, and the answer to a form in code. */
async function addForms(server: Server, { admin, author, visitor }: People): Promise<void> {
  const form = await admin.post("ledge_forms", { schema: SURVEY, audience: "public" });
  const photo = await author.post("_forms/survey/files?name=photo.txt", new Blob(["A photo"]));
  await author.post("_forms/survey", { wish: "More jam", photo: photo.data.id });
  const steps = { only: [...SURVEY.steps.only, { key: "stars", type: "number" }] };
  await admin.write("PATCH", `ledge_forms/${form.data.id}`, { schema: { ...SURVEY, steps } });
  await visitor.post("_forms/survey", { wish: "Longer hours", stars: 4 });
  await visitor.post("_forms/feedback", { spent: 12, remark: "Fine" });
  for (const { id } of (await admin.get<{ data: { id: string }[] }>("ledge_runs")).data)
    await waitUntilCompleted(server, admin, id);
}

async function makeHistory(server: Server, { admin, author }: People): Promise<Commits> {
  const edit = await admin.write("PATCH", "customers/1", { notes: "Edited", settings: null, cardNumber: 1 });
  const bulkEdit = await author.post("_bulk/orders", { keys: [1, 2], set: { total: 99.5 } });
  const cascadingDelete = await admin.write("DELETE", "customers/2");
  await author.write("DELETE", "memos/2");
  const rename = await author.write("PATCH", "customers/3", { name: "Regular" });
  const undo = await author.post<{ commit: string }>(`_undo/${rename.commit}`);
  const imported = await admin.post(
    "_import/memos",
    new Blob(["text\nImported one\nImported two\n"], { type: "text/csv" }),
  );
  await waitUntilCompleted(server, admin, imported.data.id);
  return {
    edit: edit.commit,
    bulkEdit: bulkEdit.commit,
    cascadingDelete: cascadingDelete.commit,
    undo: undo.data.commit,
    importRun: imported.data.id,
  };
}

async function startSleeper(server: Server, admin: Client, action: string, input: object): Promise<string> {
  const { data } = await admin.post<{ result: string }>(`_actions/${action}`, input);
  await waitUntilAsleep(server, admin, data.result);
  return data.result;
}

export async function fill(server: Server, people: People): Promise<Filled> {
  const { admin } = people;
  const teamId = await addSettings(people);
  const { scanId, downloads } = await addFiles(people);
  await addRows(people, teamId, scanId);
  await addForms(server, people);
  const original: Filled["original"] = {};
  for (const path of ["customers", "orders", "order_lines", "memos/1", "memos/2"])
    original[path] = await admin.get(path);
  const commits = await makeHistory(server, people);
  const distantRun = await startSleeper(server, admin, "planReview", {});
  const waitingRun = await startSleeper(server, admin, "shipLater", { key: 2 });
  return { commits, original, downloads, waitingRun, distantRun };
}
