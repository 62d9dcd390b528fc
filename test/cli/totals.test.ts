import { expect, onTestFinished, test } from "vitest";
import { withLocalD1 } from "../../cli/local/d1.ts";
import { TestApp } from "./support/app.ts";

const models = (orderTotals: string, customerTotals = "") => `
  import { sql } from "drizzle-orm";
  import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
  import { defineModel } from "#ledge/data";
  const counted = () => ({ id: integer().primaryKey(), total: integer().notNull().default(0) });
  export const customers = sqliteTable("customers", counted());
  export const orders = sqliteTable("orders", { ...counted(), customerId: integer().references(() => customers.id) });
  export const lines = sqliteTable("lines", { ...counted(), state: text(), orderId: integer().references(() => orders.id) });
  export const ordersModel = defineModel(orders, { totals: { ${orderTotals} } });
  export const customersModel = defineModel(customers, { totals: { ${customerTotals} } });`;

const SUM = "total: { over: lines.orderId, sum: lines.total }";
const KEPT = `total: { over: lines.orderId, sum: lines.total, where: { state: { neq: "won't; do" } } }`;
const CHAINED = "total: { over: orders.customerId, sum: orders.total }";

test("db:generate fills new and changed totals, and db:totals finds and mends wrong ones", async () => {
  const app = new TestApp();
  onTestFinished(() => app.remove());
  const query = (sql: string) => withLocalD1(app.root, ({ db }) => db.prepare(sql).raw());
  const totals = async () =>
    (await query("select total from orders union all select total from customers")).flat();
  function migrateTo(...totalsOfEach: [string, string?]): string {
    app.write("app/models/shop.ts", models(...totalsOfEach));
    const { output } = app.run(["db-generate"]);
    expect(app.run(["db-migrate"])).toMatchObject({ status: 0 });
    return output;
  }

  migrateTo("");
  await query(`insert into customers values (1, 0); insert into orders values (1, 77, 1), (2, 77, 1);
    insert into lines values (1, 5, 'new', 1), (2, 30, 'won''t; do', 1)`);
  expect(migrateTo(SUM, CHAINED)).toContain("orders: work out the total total");
  expect(await totals()).toEqual([35, 0, 35]);
  expect(app.run(["db-generate"]).output).toContain("Nothing to do");
  migrateTo(KEPT, CHAINED);
  expect(await totals()).toEqual([5, 0, 5]);

  await query("insert into lines values (3, 100, 'new', 2)");
  expect(app.run(["db-totals"])).toEqual({
    status: 1,
    output: "orders.total: wrong in 1 row\nTo mend them: npm run db:totals -- --fix\n",
  });
  expect(app.run(["db-totals", "--fix", "--sql"]).output).toContain('update "orders"');
  expect(await totals()).toEqual([5, 0, 5]);
  expect(app.run(["db-totals", "--fix"]).output).toBe(
    "orders.total: mended in 1 row\ncustomers.total: mended in 1 row\n",
  );
  expect(await totals()).toEqual([5, 100, 105]);
  expect(app.run(["db-totals"])).toEqual({ status: 0, output: "Every total is right.\n" });

  // People may edit a column while it is no total, so it is filled again when it becomes one once more.
  app.write("app/models/shop.ts", models(KEPT));
  expect(app.run(["db-generate"]).output).toContain("customers: stop keeping the total total");
  app.write("app/models/shop.ts", models(KEPT, CHAINED));
  expect(app.run(["db-generate"]).output).toContain("customers: work out the total total");
});
