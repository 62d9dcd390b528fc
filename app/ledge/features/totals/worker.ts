export { groupsLayout } from "./load-groups.ts";
export { listTotals } from "./load-totals.ts";
