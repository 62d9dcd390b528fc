export { type CsvType, inferCsvTypes, inferValueType, isTypeCompatible } from "./infer.ts";
