import { expect, test } from "vitest";
import { addUser, signedIn } from "#ledge/testing";
import worker from "../../build/server/index.js";

test("a line takes its part from stock and adds to its job's total", async () => {
  const admin = await signedIn(worker, await addUser("admin", "admin"));
  const add = async (table, values) => (await admin.post(table, values)).data.id;
  const branchId = await add("branches", { name: "Harbour" });
  const customerId = await add("customers", { name: "A customer" });
  const bikeId = await add("bikes", { name: "A bike", customerId });
  const partId = await add("parts", { name: "Chain", price: 2490, stock: 3 });
  const jobId = await add("jobs", { title: "New chain", branchId, bikeId });

  await add("job_lines", { jobId, partId, quantity: 2 });
  expect((await admin.get(`jobs/${jobId}`)).data.total).toBe(4980);
  expect((await admin.get(`parts/${partId}`)).data.stock).toBe(1);
  expect((await admin.post("job_lines", { jobId, partId, quantity: 2 })).status).toBe(422);
});
