export { teams, users } from "./tables.ts";
