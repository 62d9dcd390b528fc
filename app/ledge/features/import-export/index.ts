export { inferCsvTypes, inferValueType, isTypeCompatible } from "./infer.ts";
export type { CsvType } from "./types.ts";
