import { defineModel } from "#ledge/data";
import { gauges } from "./tables.ts";

export const gaugesModel = defineModel(gauges, {
  grants: [
    { role: "reader", scope: "audit", can: "read" },
    { role: "reader", scope: "audit", scopeTeam: "teamId", can: "read" },
    { role: "reader", scope: "repair", can: "read", where: { reading: "low" }, except: ["cost"] },
    { role: "reader", scope: "sales", can: "read", fields: ["name"] },
  ],
  sort: ["-id"],
});
