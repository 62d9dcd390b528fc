import { addUser, signedIn, sql } from "./client.ts";
import { createTables, workerOf } from "./kit.ts";
import { customers, lines, orders, parts, shop } from "./shop-models.ts";

export * from "./shop-models.ts";

export async function openShop() {
  await createTables({ customers, parts, orders, lines });
  const worker = workerOf(shop);
  const as = {};
  for (const role of ["reader", "author", "editor", "admin"])
    as[role] = await signedIn(worker, await addUser(role, role));
  return as;
}

/** Two customers, two parts with 10 of each in stock, and the empty orders 1 and 2. */
export async function resetShop() {
  for (const table of "lines orders customers parts ledge_numbers ledge_keys ledge_changes ledge_commits".split(
    " ",
  ))
    await sql(`delete from ${table}`);
  await sql("insert into customers (id, name) values (1, 'Ada'), (2, 'Bo')");
  await sql("insert into parts values (1, 'Chain', 1500, 10), (2, 'Bell', 250, 10)");
  await sql("insert into orders (id, number, customerId) values (1, 'old', 1), (2, 'older', 2)");
}

export const commitOf = (response) => response.headers.get("ledge-commit");
export const stocks = async () =>
  (await sql("select stock from parts order by id")).map(({ stock }) => stock);
export const totals = async () =>
  (await sql("select total from orders order by id")).map(({ total }) => total);
