import { beforeAll, beforeEach } from "vitest";
import { addUser, runOnceIn, signedIn, sql } from "../../../support/client.ts";
import worker from "../../../support/kit-worker.ts";
import { createTables } from "../../../support/kit.ts";
import * as served from "../../../support/served-models.ts";

export const as = {};
export const post = (body, query = "", client = as.admin) =>
  client.send("POST", `/api/v1/_import/goods?${query}`, body);
export const dryRun = async (body, query = "", client) =>
  (await post(body, `dryRun=true&${query}`, client)).json;
export const imported = async (body, query, client = as.admin) =>
  runOnceIn(client, (await post(body, query, client)).data.id);
export const exported = (query, client = as.admin) => client.page(`/api/v1/_export/goods?${query}`);
export const faults = ({ errors }) => errors.map(({ row, field }) => `${row} ${field}`);
export const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index + 1)).join("\n");

/** Gives each test of a file an empty table of goods, some suppliers and a user of each role. */
export function withGoods() {
  beforeAll(async () => {
    await createTables(served);
    for (const role of ["admin", "author", "reader"])
      as[role] = await signedIn(worker, await addUser(role, role));
    await sql(
      "insert into suppliers values (1, 'Acme'), (2, '1984'), (3, 'Twin'), (4, 'Twin'), (1984, 'Orwell')",
    );
  });
  beforeEach(() => Promise.all([sql("delete from goods"), sql("delete from ledge_keys")]));
}
