import { me } from "../../core/access/me.ts";
import { defineModel } from "../../core/data/define-model.ts";
import { runs, runSteps } from "./tables.ts";

// Only runs write these tables.

export const runsModel = defineModel(runs, {
  unlisted: true,
  restrictAdmins: true,
  grants: [
    {
      role: "reader",
      can: ["read", "control"],
      where: { startedBy: me.id },
      except: ["origin", "zone", "launchedAt"],
    },
    { role: "admin", can: ["read", "control"], except: ["origin", "zone", "launchedAt"] },
  ],
  labelFields: ["title"],
  searchFields: ["title", "workflow", "error"],
  listColumns: ["title", "status", "startedBy", "createdAt", "duration"],
  sort: ["-createdAt"],
});

export const runStepsModel = defineModel(runSteps, {
  unlisted: true,
  restrictAdmins: true,
  grants: [
    { role: "reader", can: "read", where: { runId: { matches: { startedBy: me.id } } } },
    { role: "admin", can: "read" },
  ],
});
