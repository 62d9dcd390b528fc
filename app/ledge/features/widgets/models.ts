import { me } from "../../core/access/me.ts";
import { defineModel } from "../../core/data/define-model.ts";
import { SHARED_LIST_GRANTS } from "../../core/data/shared-lists.ts";
import { pins } from "./tables.ts";

export const pinsModel = defineModel(pins, {
  unlisted: true,
  stamp: { ownerId: me.id },
  grants: SHARED_LIST_GRANTS,
  sort: ["createdAt"],
});
