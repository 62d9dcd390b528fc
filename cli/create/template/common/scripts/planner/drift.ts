export { findDrift } from "ledge/cli/planner/drift";
