import { defineModel, type Grant, me, type ModelOptions, type Where } from "#ledge/data";
import { defineWidget } from "#ledge/workspace";
import { customers, memos, orderLines, orders } from "./tables.ts";

const own: Where<typeof orders> = { ownerId: me.id };
const billing: Grant<typeof orders> = { role: "reader", can: "read", scope: "billing", except: ["scanId"] };

const customerOptions: ModelOptions<typeof customers> = {
  label: "Clients",
  singular: "Client",
  group: "Shop",
  labelFields: ["name"],
  listColumns: ["name", "tier", "email"],
  searchFields: ["name", "email"],
  searchIndex: true,
  sort: ["name"],
  adminOnlyFields: ["cardNumber"],
  keepOne: { where: { tier: "gold" }, message: "Keep one gold client." },
  grants: [
    { role: "visitor", can: "read", where: { tier: "gold" }, fields: ["name", "tier"] },
    { role: "author", can: "read", except: ["notes", "cardNumber"] },
    { role: "author", can: ["create", "update"], fields: ["name", "email"] },
    { role: "reader", can: "read", scope: "accounts", scopeTeam: "teamId" },
  ],
};

export const customersModel = defineModel(customers, customerOptions);

export const ordersModel = defineModel(orders, {
  group: "Shop",
  labelFields: ["code"],
  stamp: { ownerId: me.id },
  checks: [{ field: "total", where: { total: { lt: 5000 } }, message: "That is too much for one order." }],
  grants: [
    billing,
    { role: "author", can: ["read", "delete"], where: own },
    { role: "author", can: ["create", "update"], where: own, except: ["shipped", "carrier"] },
    { role: "editor", can: ["read", "ship"] },
  ],
});

export const orderLinesModel = defineModel(orderLines, {
  unlisted: true,
  grants: [
    { role: "reader", can: "read", where: { orderId: { readable: true } } },
    { role: "author", can: ["create", "update", "delete"], where: { orderId: { matches: own } } },
  ],
});

export const memosModel = defineModel(memos, {
  listedFor: "editor",
  restrictAdmins: true,
  grants: [{ role: "author", can: ["read", "create", "update", "delete"] }],
});

export const openOrders = defineWidget({
  type: "count",
  title: "Orders to ship",
  table: orders,
  query: { filter: { shipped: false } },
});
export const latestMemos = defineWidget({
  type: "list",
  title: "Latest memos",
  table: memos,
  query: { sort: ["-id"], limit: 3 },
});
export const tiers = defineWidget({ type: "chart", title: "Clients by tier", table: customers, by: "tier" });
