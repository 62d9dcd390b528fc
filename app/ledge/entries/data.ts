export type { Where } from "../core/access/condition.ts";
export type { Grant } from "../core/access/grants.ts";
export { me } from "../core/access/me.ts";
export type { Role, User } from "../core/access/roles.ts";
export { defineModel, type ModelOptions } from "../core/data/define-model.ts";
export { compose, op, type Operation } from "../core/data/operations.ts";
export { field } from "../core/access/other-field.ts";
export type { HookArgs, HookRow } from "../core/data/rules/hook-types.ts";
