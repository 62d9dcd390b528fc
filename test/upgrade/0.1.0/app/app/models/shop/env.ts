import { defineEnv } from "#ledge/env/server";

export const shopEnv = defineEnv({
  bindings: { INVOICES: "r2" },
  vars: { CURRENCY: { oneOf: ["EUR", "USD"], default: "EUR" }, PAGE_SIZE: { default: "20", parse: Number } },
  secrets: { PAYMENT_KEY: { optional: true, about: "It signs payments." } },
});
