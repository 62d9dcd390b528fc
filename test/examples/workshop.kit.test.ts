import { beforeAll, expect, test } from "vitest";
import { totalStatements } from "../../app/ledge/core/data/rules/total-statements.ts";
import * as rules from "../../examples/workshop/app/models/workshop/rules.ts";
import seed from "../../examples/workshop/app/models/workshop/seed.sql?raw";
import * as tables from "../../examples/workshop/app/models/workshop/tables.ts";
import migration from "../../examples/workshop/migration.sql?raw";
import { addUser, signedIn, sql } from "../support/client.ts";
import { workerOf } from "../support/kit.ts";

const worker = workerOf({ ...tables, ...rules });
const refusal = ({ status, json }) => [status, json.errors];
let [mechanic, desk, admin] = [];

beforeAll(async () => {
  const person = async (id, role) => signedIn(worker, await addUser(id, role, { id }));
  mechanic = await person("00000000-0000-4000-8000-000000000003", "author");
  await person("00000000-0000-4000-8000-000000000004", "author");
  [desk, admin] = [await person("desk", "editor"), await person("admin", "admin")];
  for (const statement of (migration + seed).replace(/^--.*/gm, "").split(";"))
    if (statement.trim()) await sql(statement);
});

test("the seed's totals are what its rows give", async () => {
  const counts = await Promise.all(totalStatements([tables, rules]).map(({ count }) => sql(count)));
  expect(counts.flat()).toEqual([{ wrong: 0 }, { wrong: 0 }, { wrong: 0 }]);
});

test("a mechanic adds parts to their own job without seeing a price", async () => {
  const added = await mechanic.post("job_lines", { jobId: 2, partId: 5, quantity: 2 });
  expect(added.status).toBe(201);
  expect(added.data).not.toHaveProperty("price");
  expect((await mechanic.get("jobs/2")).data).not.toHaveProperty("total");
  expect((await desk.get("jobs/2")).data.total).toBe(4245 + 2 * 590);
  expect(refusal(await mechanic.post("job_lines", { jobId: 2, partId: 5, quantity: 1 }))).toEqual([
    422,
    { quantity: "Not enough in stock." },
  ]);
  expect((await mechanic.post("job_lines", { jobId: 3, partId: 1 })).status).toBeGreaterThan(400);
  expect(await sql("select stock from parts where id in (1, 5)")).toEqual([{ stock: 38 }, { stock: 0 }]);
});

test("a job goes through its stages in order, and then counts for its customer", async () => {
  expect((await desk.patch("jobs/3", { status: "done" })).status).toBe(422);
  await desk.post("job_lines", { jobId: 3, partId: 3, price: 1000 });
  for (const status of ["diagnosed", "approved", "done"]) await desk.patch("jobs/3", { status });
  expect((await desk.get("customers/3")).data.spent).toBe(1000);
  expect(refusal(await desk.patch("jobs/3", { dueOn: "2001-01-01" }))).toEqual([
    422,
    { dueOn: "Due before it was booked." },
  ]);
});

test("an invoice gets its branch's next number, and nobody can remove it", async () => {
  expect(refusal(await desk.post("invoices", { jobId: 2 }))).toEqual([
    422,
    { jobId: "This job is not ready." },
  ]);
  await desk.patch("jobs/1", { discount: 10 });
  const invoice = await desk.post("invoices", { jobId: 1 });
  expect(invoice.data).toMatchObject({ number: expect.stringMatching(/^\d{4}-0001$/), amount: 4716 });
  expect((await admin.delete(`invoices/${invoice.data.id}`)).status).toBe(403);
  expect((await admin.post(`_undo/${invoice.headers.get("ledge-commit")}`)).status).toBe(409);
});
