export { teams, users } from "../core/auth/tables.ts";
