import { sql } from "drizzle-orm";
import { users } from "#ledge/auth";
import { defineModel, field, me, op } from "#ledge/data";
import { bikes, branches, customers, invoices, jobLines, jobs, parts } from "./tables.ts";

// Mechanics are authors, and the front desk are editors.

const ALL = ["read", "create", "update", "delete"] as const;
const desk = { role: "editor", can: ALL } as const;
const own = { mechanicId: me.id };
const finished = { status: { in: ["done", "collected"] } } as const;

export const branchesModel = defineModel(branches, { grants: [{ role: "author", can: "read" }] });

export const staff = defineModel(users, {
  grants: [{ role: "author", can: "read", where: { role: { neq: "reader" } }, fields: ["name"] }],
});

export const customersModel = defineModel(customers, {
  grants: [{ role: "author", can: "read", fields: ["name"] }, desk],
  totals: { spent: { over: bikes.customerId, sum: bikes.spent } },
});

export const bikesModel = defineModel(bikes, {
  grants: [{ role: "author", can: "read", except: ["spent"] }, desk],
  totals: { spent: { over: jobs.bikeId, sum: jobs.total, where: finished } },
});

export const partsModel = defineModel(parts, {
  grants: [{ role: "author", can: "read", except: ["price"] }, desk],
});

export const jobsModel = defineModel(jobs, {
  grants: [
    { role: "author", can: "read", where: own, except: ["total", "discount"] },
    { role: "author", can: "update", where: own, fields: ["status", "photoId", "notes"] },
    { role: "editor", can: ["read", "update", "delete"] },
    { role: "editor", can: "create", except: ["status"] },
  ],
  listColumns: ["title", "bikeId", "branchId", "mechanicId", "status", "dueOn", "total"],
  totals: { total: { over: jobLines.jobId, sum: sql`${jobLines.quantity} * ${jobLines.price}` } },
  transitions: {
    status: { booked: ["diagnosed"], diagnosed: ["approved"], approved: ["done"], done: ["collected"] },
  },
  checks: [
    { field: "dueOn", where: { dueOn: { gte: field("bookedOn") } }, message: "Due before it was booked." },
  ],
  constraints: { discount_range: { field: "discount", message: "Give 0 to 100." } },
});

export const jobLinesModel = defineModel(jobLines, {
  grants: [{ role: "author", can: ALL, where: { jobId: { matches: own } }, except: ["price"] }, desk],
  // A line keeps the price that its part had when it was chosen.
  async prepare({ values: { partId, price }, db }) {
    return partId && (price ?? null) === null ? { price: (await db.get(parts, partId)).price } : undefined;
  },
  on: {
    create: ({ row }) => op.update(parts, row.partId, { stock: op.add(-row.quantity) }),
    update: ({ row, before }) => [
      op.update(parts, before.partId, { stock: op.add(before.quantity) }),
      op.update(parts, row.partId, { stock: op.add(-row.quantity) }),
    ],
    delete: ({ before }) => op.update(parts, before.partId, { stock: op.add(before.quantity) }),
  },
});

export const invoicesModel = defineModel(invoices, {
  // Nobody may delete an invoice, and nobody can undo its creation.
  restrictAdmins: true,
  undoable: false,
  grants: [
    { role: "editor", can: "read" },
    { role: "editor", can: "create", fields: ["jobId"] },
    { role: "editor", can: "update", fields: ["paidOn"] },
  ],
  labelFields: ["number"],
  numbering: { number: { format: "{year}-{0000}", per: "branchId", timeZone: "Europe/Berlin" } },
  checks: [{ field: "jobId", where: { jobId: { matches: finished } }, message: "This job is not ready." }],
  async prepare({ values, db }) {
    if (!values.jobId) return undefined;
    const { branchId, total = 0, discount = 0 } = await db.get(jobs, values.jobId);
    return { branchId, amount: Math.round((total * (100 - discount)) / 100) };
  },
});
