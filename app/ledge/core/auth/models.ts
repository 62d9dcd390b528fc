import { me } from "../access/me.ts";
import { defineModel } from "../data/define-model.ts";
import { scopes, teams, users } from "./tables.ts";

export const usersModel = defineModel(users, {
  group: "People",
  grants: [
    { role: "reader", can: "read", where: { id: me.id } },
    { role: "reader", can: "update", where: { id: me.id }, fields: ["name"] },
    { role: "admin", can: "manage" },
  ],
  // Changing an address takes over the account, and changing a role takes over the app, so only admins may do either.
  adminOnlyFields: ["email", "role", "teamId", "suspended", "emailVerified", "signInsEndedAt"],
  keepOne: {
    where: { role: "admin", suspended: false, emailVerified: true },
    message: "This is the last admin. Another admin must have signed in first.",
  },
  listColumns: ["name", "email", "role", "teamId", "emailVerified", "suspended"],
  sort: ["name"],
});

export const teamsModel = defineModel(teams, {
  group: "People",
  grants: [{ role: "reader", can: "read", where: { id: me.teamId } }],
  sort: ["name"],
});

export const scopesModel = defineModel(scopes, {
  group: "People",
  listedFor: "admin",
  grants: [{ role: "reader", can: "read", where: { userId: me.id } }],
  adminOnlyFields: ["name", "userId", "teamId", "disabled"],
  listColumns: ["name", "userId", "teamId", "disabled"],
  sort: ["name"],
});
