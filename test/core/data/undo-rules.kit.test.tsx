import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { createAction } from "#ledge/actions/server";
import { users } from "#ledge/auth";
import { defineModel, me, op } from "#ledge/data";
import { defineStorage } from "#ledge/files";
import { sendMail } from "#ledge/mail/server";
import { addUser, signedIn, sql, traces } from "../../support/client.ts";
import { png, upload } from "../../support/files.ts";
import { createTables, dump, workerOf } from "../../support/kit.ts";
import { watchConsole } from "../../support/mailbox.ts";

watchConsole();

const storage = defineStorage({ any: { maxSize: 1000 } });
const wallets = sqliteTable("wallets", { id: integer().primaryKey(), balance: integer() });
const jobs = sqliteTable("jobs", {
  id: integer().primaryKey(),
  team: text(),
  state: text(),
  rank: integer().notNull().default(0),
  fileId: storage.column("any", "file_id"),
  ownerId: text().references(() => users.id),
});
const attachments = sqliteTable("attachments", {
  id: integer().primaryKey(),
  jobId: integer().references(() => jobs.id, { onDelete: "cascade" }),
  fileId: storage.column("any", "file_id"),
});
const invoices = sqliteTable("invoices", { id: integer().primaryKey(), note: text() });

const ALL = ["read", "create", "update", "delete"];
const onJobs = (name, run, more) => createAction({ name, table: jobs, verb: "work", run, ...more });
const schema = {
  wallets,
  jobs,
  attachments,
  invoices,
  jobRules: defineModel(jobs, {
    stamp: { ownerId: me.id },
    adminOnlyFields: ["rank"],
    grants: [
      { role: "reader", can: [...ALL, "work"], where: { team: "red" }, except: ["rank"] },
      { role: "editor", can: [...ALL, "work"], except: ["rank"] },
    ],
  }),
  attachmentRules: defineModel(attachments, {
    grants: [{ role: "reader", can: ALL, where: { jobId: { readable: true } } }],
  }),
  invoiceRules: defineModel(invoices, { undoable: false }),
  buy: onJobs("buy", () => [op.update(wallets, 1, { balance: 90 }), op.create(jobs, { team: "red" })]),
  charge: onJobs("charge", () => op.update(wallets, 1, { balance: 90 })),
  close: onJobs("close", ({ row }) => op.update(jobs, row._key, { state: "closed" }), { undoable: false }),
  scrap: onJobs("scrap", ({ row }) => op.delete(jobs, row._key)),
  handOver: onJobs("handOver", ({ row }) => op.update(jobs, row._key, { team: "red" })),
  bill: onJobs("bill", ({ row }) => [
    op.update(jobs, row._key, { state: "billed" }),
    op.create(invoices, {}),
  ]),
  finish: onJobs("finish", ({ row }) => [
    op.update(jobs, row._key, { state: "done" }),
    sendMail({ to: "customer@example.com", subject: "Done", react: <p>Done</p> }),
  ]),
};
const worker = workerOf(schema);
const as = {};
const commitOf = async (request) => {
  const { status, headers } = await request;
  expect(status).toBeLessThan(300);
  return headers.get("ledge-commit");
};
const act = (name, key = "1") => commitOf(as.ann.post(`_actions/${name}`, { key }));
const setRole = (role) => sql("update ledge_users set role = ? where id = ?", role, as.ann.user.id);
const undo = async (path, client = as.ann) => (await client.post(`_undo/${path}`)).status;
const everything = () => Promise.all([...["wallets", "jobs", "attachments", "invoices"].map(dump), traces()]);

async function refusedUndo(path, client) {
  const before = await everything();
  const status = await undo(path, client);
  expect(await everything()).toEqual(before);
  return status;
}

beforeAll(async () => {
  await createTables(schema);
  for (const [name, role] of Object.entries({ ann: "reader", bob: "reader", admin: "admin" }))
    as[name] = await signedIn(worker, await addUser(name, role));
});
beforeEach(async () => {
  for (const table of ["jobs", "wallets", "invoices"]) await sql(`delete from ${table}`);
  await sql("insert into wallets values (1, 100)");
  await sql("insert into jobs (id, team, rank) values (1, 'red', 7), (2, 'blue', 7), (3, 'red', 7)");
  await setRole("reader");
});

describe("an action is undone whole or not at all", () => {
  test("whoever asks, and its undo likewise", async () => {
    const commit = await act("buy");
    for (const client of [as.ann, as.admin]) expect(await refusedUndo(`${commit}?op=0`, client)).toBe(409);
    const undone = await commitOf(as.ann.post(`_undo/${commit}`));
    expect(await sql("select balance, (select count(*) from jobs) as jobs from wallets")).toEqual([
      { balance: 100, jobs: 3 },
    ]);
    expect([await refusedUndo(`${undone}?op=1`), await undo(undone)]).toEqual([409, 200]);
  });

  test("so the trash restores a row that was all that it deleted", async () => {
    await act("scrap");
    const [{ commit, op: index }] = (await as.ann.get("_trash/jobs")).data;
    expect(await undo(`${commit}?op=${index}`)).toBe(200);
  });
});

describe("undoable: false", () => {
  test.each(["close", "bill"])("refuses the undo of %s, to admins too, and offers none", async (name) => {
    const { data } = await as.ann.post(`_actions/${name}`, { key: "1" });
    for (const client of [as.ann, as.admin]) expect(await refusedUndo(data.commit, client)).toBe(409);
    const [change] = (await as.ann.get("_history/jobs/1")).data;
    expect([data.undoable, change.undoable]).toEqual([false, false]);
  });

  test("on a model covers plain writes and the trash", async () => {
    const { data } = await as.admin.post("_commit", { operations: [{ type: "create", table: "invoices" }] });
    const deleted = await commitOf(as.admin.delete(`invoices/${data.rows[0]._key}`));
    expect([data.undoable, await refusedUndo(`${deleted}?op=0`, as.admin)]).toEqual([false, 409]);
    expect((await as.admin.get("_trash/invoices")).data[0].undoable).toBe(false);
  });
});

test("asking about an undo tells its author what cannot be taken back, and writes nothing", async () => {
  const [mailed, silent] = [await act("finish"), await act("buy")];
  const before = await everything();
  expect((await as.ann.get(`_undo/${mailed}`)).data).toEqual({
    action: "finish",
    operations: 1,
    effects: ["mail"],
    warnings: ["sent mail"],
  });
  expect((await as.ann.get(`_undo/${silent}`)).data).toEqual({
    action: "buy",
    operations: 2,
    effects: [],
    warnings: [],
  });
  expect([(await as.bob.get(`_undo/${mailed}`)).status, await everything()]).toEqual([403, before]);
});

describe("the result of an undo is judged like any write's", () => {
  test.each([
    ["an edit", () => commitOf(as.ann.patch("jobs/2", { team: "red" }))],
    ["an action", () => act("handOver", "2")],
    ["an action that wrote only to another table", () => act("charge", "2")],
    ["a delete", () => commitOf(as.ann.delete("jobs/2"))],
  ])("%s of another team's row stays once its author is demoted", async (_, write) => {
    await setRole("editor");
    const commit = await write();
    await setRole("reader");
    expect(await refusedUndo(commit)).toBe(403);
    await setRole("editor");
    expect(await undo(commit)).toBe(200);
  });

  test("adminOnlyFields do not stop the undo of a delete or a create", async () => {
    const [deleted, created] = [
      await commitOf(as.ann.delete("jobs/1")),
      await commitOf(as.ann.post("jobs", { team: "red" })),
    ];
    expect([await undo(deleted), await undo(created)]).toEqual([200, 200]);
    expect(await sql("select id from jobs where rank = 7")).toHaveLength(3);
  });
});

describe("a reference that an undo restores must be readable now", () => {
  async function sharedFile() {
    const { data: file } = await upload(as.bob, "plan.png", png());
    const share = await as.bob.post("ledge_file_shares", { fileId: file.id, email: as.ann.user.email });
    return { fileId: file.id, unshare: () => as.bob.delete(`ledge_file_shares/${share.data._key}`) };
  }
  const onJob = (fileId) => as.ann.patch("jobs/1", { fileId });
  const onChild = (fileId) => as.ann.post("attachments", { jobId: 1, fileId });

  test.each([
    ["a cleared field", onJob, () => onJob(null)],
    ["a deleted row", onJob, () => as.ann.delete("jobs/1")],
    ["a row that went by cascade", onChild, () => as.ann.delete("jobs/1")],
  ])("in %s", async (_, attach, remove) => {
    const { fileId, unshare } = await sharedFile();
    await commitOf(attach(fileId));
    expect(await undo(await commitOf(remove()))).toBe(200);
    const commit = await commitOf(remove());
    await unshare();
    expect([await refusedUndo(commit), (await as.ann.page(`/files/${fileId}`)).status]).toEqual([409, 404]);
  });

  test("but a deleted row comes back with the references that others gave it", async () => {
    const { data: file } = await upload(as.bob, "own.png", png());
    const { data: job } = await as.bob.post("jobs", { team: "red", fileId: file.id });
    expect(await undo(await commitOf(as.ann.delete(`jobs/${job.id}`)))).toBe(200);
    expect((await as.ann.get(`jobs/${job.id}`)).data).toMatchObject({
      fileId: file.id,
      ownerId: as.bob.user.id,
    });
  });
});
