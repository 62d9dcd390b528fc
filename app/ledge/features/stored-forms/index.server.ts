export { submitForm } from "./server/submit.tsx";
export { forms, submissions } from "./tables.ts";
