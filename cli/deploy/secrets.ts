import { failedWith, type Wrangler } from "./wrangler.ts";

export const AUTH_SECRET = "BETTER_AUTH_SECRET";

export function looksSecret(name: string): boolean {
  return /(^|_)(SECRET|PASSWORD|TOKEN|KEY)$/i.test(name) && !/PUBLI|SITE_?KEY/i.test(name);
}

/** The names of the Worker's secrets. Only the Worker's absence counts as none: a guess could replace one. */
export function listSecrets(wrangler: Wrangler, worker: string): string[] {
  try {
    const secrets = wrangler.list<{ name: string }>(["secret", "list", "--name", worker, "--format", "json"]);
    return secrets.map(({ name }) => name);
  } catch (error) {
    if (failedWith(error, /Worker "[^"]+"( \(env: [^)]+\))? not found\./)) return [];
    throw error;
  }
}
