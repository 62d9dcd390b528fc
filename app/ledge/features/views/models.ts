import { me } from "../../core/access/me.ts";
import { columnOf } from "../../core/access/rule-compiler.ts";
import { SqlCondition } from "../../core/access/sql-condition.ts";
import { defineModel } from "../../core/data/define-model.ts";
import { commits } from "../../core/data/tables.ts";
import { views } from "./tables.ts";

const isOfReadableTable = new SqlCondition("they may read its table", (rules, row) => {
  const names = [...rules.models]
    .filter(([, model]) => rules.rights(model).may("read"))
    .map(([name]) => name);
  return `${columnOf(row, "tableName")} in ${rules.sql.bindList(names)}`;
});

export const viewsModel = defineModel(views, {
  unlisted: true,
  stamp: { ownerId: me.id },
  grants: [
    { role: "reader", can: ["read", "create", "update", "delete"], where: { ownerId: me.id } },
    { role: "reader", can: "read", where: { shared: true, $sql: isOfReadableTable } },
  ],
  sort: ["name"],
});

const FOR_UNDO = ["undoDepth", "effects", "actionKeys"] as const;

/** The activity log. Only commits write it. */
export const commitsModel = defineModel(commits, {
  label: "Activity",
  singular: "Activity",
  unlisted: true,
  restrictAdmins: true,
  grants: [
    { role: "reader", can: "read", where: { actorId: me.id }, except: FOR_UNDO },
    { role: "admin", can: "read", except: FOR_UNDO },
  ],
  labelFields: ["subject"],
  listColumns: ["at", "actorName", "event", "tableName", "subject", "size", "action", "undone"],
  searchFields: ["subject", "actorName", "tableName", "action"],
  sort: ["-at"],
});
