import { me } from "../../core/access/me.ts";
import { defineModel } from "../../core/data/define-model.ts";
import { SHARED_LIST_GRANTS } from "../../core/data/shared-lists.ts";
import { views } from "./tables.ts";

export const viewsModel = defineModel(views, {
  unlisted: true,
  stamp: { ownerId: me.id },
  grants: SHARED_LIST_GRANTS,
  sort: ["name"],
});
