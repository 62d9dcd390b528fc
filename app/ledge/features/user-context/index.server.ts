export { hasFlag, hasScope, requireFlag } from "./checks.ts";
export { notify } from "./notify.ts";
