// The path that the manual gives, which every app has too.
export { findDrift } from "../../cli/planner/drift.ts";
