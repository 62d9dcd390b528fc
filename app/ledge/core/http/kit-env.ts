import { defineEnv } from "../env/define-env.ts";
import { isEmailAddress } from "../schema/kinds/email.ts";

function listOf(isValid: (item: string) => boolean, what: string): (text: string) => string[] {
  return (text) => {
    const items = text
      .toLowerCase()
      .split(/[\s,;]+/)
      .filter(Boolean);
    if (!items.every(isValid)) throw new Error(`must be ${what}, separated by commas`);
    return items;
  };
}

function parseOrigin(text: string): string {
  const url = URL.parse(text);
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Error("must be an address such as https://example.com");
  return url.origin;
}

function isOrigin(text: string): boolean {
  return /^https?:[^*]+$/.test(text) && URL.parse(text)?.origin === text;
}

function wholeNumber(what: string): (text: string) => number {
  return (text) => {
    if (!/^\d{1,7}$/.test(text)) throw new Error(`must be a number of ${what}`);
    return Number(text);
  };
}

function parseSecret(text: string): string {
  if (text.length < 32) throw new Error("must be at least 32 characters long");
  return text;
}

/** What the core needs from the environment, mail aside. `.dev.vars.example` documents each entry. */
export const kitEnv = defineEnv({
  bindings: { DB: "d1" },
  vars: {
    APP_ENV: { oneOf: ["local", "production"], default: "production" },
    APP_URL: { optional: true, parse: parseOrigin },
    ADMIN_EMAILS: { default: "", parse: listOf(isEmailAddress, "email addresses") },
    API_ORIGINS: {
      default: "",
      parse: listOf(isOrigin, "origins such as https://shop.example.com, with no slash at the end"),
    },
    DATA_LOCATION: { optional: true, oneOf: ["wnam", "enam", "weur", "eeur", "apac", "oc"] },
    DATA_JURISDICTION: { optional: true, oneOf: ["eu", "us", "fedramp"] },
    HISTORY_DAYS: { default: "90", parse: wholeNumber("days, or 0 for ever") },
    REQUESTS_PER_MINUTE: { optional: true, parse: wholeNumber("requests, or 0 for no limit") },
    SIGN_UP: { oneOf: ["invitation", "domain", "open"], default: "invitation" },
    SIGN_UP_DOMAINS: { default: "", parse: listOf((domain) => isEmailAddress(`a@${domain}`), "domains") },
  },
  secrets: {
    BETTER_AUTH_SECRET: {
      about: 'It signs sign-in cookies; "openssl rand -base64 32" makes one.',
      parse: parseSecret,
    },
  },
});

export type KitEnv = ReturnType<typeof kitEnv.read>;

const PLACEHOLDER =
  /example|placeholder|(change|replace).?(me|this|with)|your.?\w*.?secret|^better-auth-secret|openssl/i;
const MIN_DISTINCT_CHARACTERS = 8;

/** Anyone who has seen an example secret could forge sign-ins, so a deployed app refuses to run with one. */
export function exampleSecretProblems(env: object): string[] {
  const secret: unknown = Reflect.get(env, "BETTER_AUTH_SECRET");
  if (Reflect.get(env, "APP_ENV") === "local" || typeof secret !== "string" || secret.trim() === "")
    return [];
  if (!PLACEHOLDER.test(secret) && new Set(secret).size >= MIN_DISTINCT_CHARACTERS) return [];
  return [
    'BETTER_AUTH_SECRET is an example value, which anyone could guess. Make one with "openssl rand -base64 32", and set it with "npx wrangler secret put BETTER_AUTH_SECRET".',
  ];
}
