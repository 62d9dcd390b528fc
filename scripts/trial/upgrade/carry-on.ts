// What the released version began, carried on by the new one.
import type { Server } from "../server.ts";
import { expectKept } from "./expectations.ts";
import type { Filled } from "./fill.ts";
import type { People } from "./people.ts";
import { waitUntilAsleep, waitUntilCompleted } from "./runs.ts";

interface Trash {
  data: { commit: string; op: number }[];
}

export async function undoOldCommits(
  server: Server,
  people: People,
  { commits, original }: Filled,
): Promise<void> {
  const { admin, author, token, readOnlyToken } = people;
  await author.post(`_undo/${commits.edit}`, {}, 403);
  await readOnlyToken.post(`_undo/${commits.bulkEdit}`, {}, 403);

  for (const { commit, op } of (await author.get<Trash>("_trash/memos")).data)
    await author.post(`_undo/${commit}?op=${op}`);
  expectKept("The trash", { data: [] }, await author.get("_trash/memos"));

  const redo = await author.post<{ commit: string }>(`_undo/${commits.undo}`);
  expectKept("The redone edit", { data: { name: "Regular" } }, await admin.get("customers/3"));
  await author.post(`_undo/${redo.data.commit}`);

  await admin.post(`_undo/${commits.importRun}`);
  await server.waitFor("the import to be undone", async () => {
    return (await admin.get<{ total: number }>("memos?q=Imported&count=true")).total === 0;
  });
  await token.post(`_undo/${commits.edit}`);
  await author.post(`_undo/${commits.bulkEdit}`);
  await admin.post(`_undo/${commits.cascadingDelete}`);
  await admin.post(`_undo/${commits.cascadingDelete}`, {}, 409);

  for (const [path, answer] of Object.entries(original))
    expectKept(`After the undos, ${path}`, answer, await admin.get(path));
}

export async function wakeOldRun(
  server: Server,
  { admin }: People,
  { waitingRun, distantRun }: Filled,
): Promise<void> {
  await admin.post("memos", { text: "Paid 2" });
  const { output } = await waitUntilCompleted(server, admin, waitingRun);
  // The released version drew the ticket. Had that step run again, there would be two.
  const { ticket }: { ticket?: string } = Object(output);
  expectKept(
    "The run's first step",
    { data: [{ text: `Ticket ${ticket}` }] },
    await admin.get("memos?q=Ticket"),
  );
  expectKept(
    "The run's last step",
    { data: { shipped: true, carrier: "Night van" } },
    await admin.get("orders/2"),
  );
  await server.waitFor("the run's mail", () => server.printed().includes("Subject: Shipped: A-2"));
  await waitUntilAsleep(server, admin, distantRun);
}
