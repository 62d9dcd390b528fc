export type { Where } from "../access/condition.ts";
export type { Grant } from "../access/grants.ts";
export { me } from "../access/me.ts";
export type { Role, User } from "../access/roles.ts";
export { defineModel, type ModelOptions } from "./define-model.ts";
export { compose, op, type Operation } from "./operations.ts";
