import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { mailAfter } from "./mail.ts";

async function post(path: string, fields: Record<string, string>) {
  const body = new URLSearchParams(fields);
  const response = await fetch(inject("app").origin + path, { method: "POST", body, redirect: "manual" });
  await response.arrayBuffer();
  return response;
}

/** Signs `who`@example.com in, and returns the new cookie as `name=value`. */
export async function signIn(who: string) {
  const email = `${who}@example.com`;
  const { link } = await mailAfter(email, () => post("/login", { email }));
  const response = await post("/login/confirm", { token: new URL(link).searchParams.get("token") ?? "" });
  const [cookie] = response.headers.getSetCookie()[0]?.split(";") ?? [];
  if (!cookie) throw new Error(`${email} could not sign in: ${response.status}`);
  return cookie;
}

/** Links are rate-limited, so each person signs in once for the whole run. */
export async function cookieOf(who: string) {
  const file = join(inject("app").root, `${who}.cookie`);
  if (!existsSync(file)) writeFileSync(file, await signIn(who));
  return readFileSync(file, "utf8");
}
