import { fromBase64, toBase64Url, utf8 } from "../schema/bytes.ts";

export function randomToken(): string {
  return toBase64Url(crypto.getRandomValues(new Uint8Array(32)));
}

/** Tokens are random and long, so a plain hash is enough to make a copy of the database useless. */
export async function hashToken(token: string): Promise<string> {
  return toBase64Url(new Uint8Array(await crypto.subtle.digest("SHA-256", utf8.encode(token))));
}

function signingKey(secret: string): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", utf8.encode(secret), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
    "verify",
  ]);
}

export async function sign(value: string, secret: string): Promise<string> {
  return toBase64Url(
    new Uint8Array(await crypto.subtle.sign("HMAC", await signingKey(secret), utf8.encode(value))),
  );
}

/** Takes the signature in base64, for URLs or not. */
export async function hasSignature(value: string, signature: string, secret: string): Promise<boolean> {
  if (!/^[\w+/-]{43}=?$/.test(signature)) return false;
  const bytes = fromBase64(signature.replaceAll("-", "+").replaceAll("_", "/"));
  return crypto.subtle.verify("HMAC", await signingKey(secret), bytes, utf8.encode(value));
}

/** The value in a cookie that Better Auth has signed, if the signature holds. */
export async function unsign(cookie: string, secret: string): Promise<string | undefined> {
  const [, value, signature] = /^(.+)\.([^.]+)$/.exec(cookie) ?? [];
  return value && signature && (await hasSignature(value, signature, secret)) ? value : undefined;
}
