import { me } from "../../core/access/me.ts";
import { USER_ROLES } from "../../core/access/roles.ts";
import { defineModel } from "../../core/data/define-model.ts";
import { flags, notificationReads, notifications } from "./tables.ts";

const managed = { group: "People", listedFor: "admin" } as const;
const ONE_AUDIENCE = "Choose only one audience. Add another row for the next.";
const forOne = {
  $or: [
    { role: null, teamId: null },
    { role: null, userId: null },
    { teamId: null, userId: null },
  ],
};

export const flagsModel = defineModel(flags, {
  ...managed,
  grants: [
    { role: "visitor", can: "read", where: { enabled: true, role: null, teamId: null, userId: null } },
    {
      role: "reader",
      can: "read",
      where: { enabled: true, $or: [{ userId: me.id }, { teamId: me.teamId }] },
    },
    ...USER_ROLES.map((role) => ({ role, can: "read", where: { enabled: true, role } })),
  ],
  checks: (["role", "teamId", "userId"] as const).map((field) => ({
    field,
    where: forOne,
    message: ONE_AUDIENCE,
  })),
  listColumns: ["name", "enabled", "role", "teamId", "userId"],
  sort: ["name"],
});

export const notificationsModel = defineModel(notifications, {
  ...managed,
  grants: [
    {
      role: "reader",
      can: "read",
      where: { $or: [{ userId: me.id }, { teamId: me.teamId }, { userId: null, teamId: null }] },
    },
  ],
  checks: (["teamId", "userId"] as const).map((field) => ({
    field,
    where: { $or: [{ teamId: null }, { userId: null }] },
    message: ONE_AUDIENCE,
  })),
  listColumns: ["title", "userId", "teamId", "createdAt"],
  sort: ["-id"],
});

export const notificationReadsModel = defineModel(notificationReads, {
  unlisted: true,
  restrictAdmins: true,
  grants: [{ role: "reader", can: "read", where: { userId: me.id } }],
});
