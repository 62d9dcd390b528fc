import { fromBase64, toBase64Url, utf8 } from "../schema/bytes.ts";

export function randomToken(): string {
  return toBase64Url(crypto.getRandomValues(new Uint8Array(32)));
}

/** Tokens are random and long, so a plain hash is enough to make a copy of the database useless. */
export async function hashToken(token: string): Promise<string> {
  return toBase64Url(new Uint8Array(await crypto.subtle.digest("SHA-256", utf8.encode(token))));
}

/** The value in a cookie that Better Auth has signed, if the signature holds. */
export async function unsign(cookie: string, secret: string): Promise<string | undefined> {
  const [, value, signature] = /^(.+)\.([A-Za-z0-9+/]{43}=)$/.exec(cookie) ?? [];
  if (!value || !signature) return undefined;
  const algorithm = { name: "HMAC", hash: "SHA-256" };
  const key = await crypto.subtle.importKey("raw", utf8.encode(secret), algorithm, false, ["verify"]);
  return (await crypto.subtle.verify(algorithm, key, fromBase64(signature), utf8.encode(value)))
    ? value
    : undefined;
}
