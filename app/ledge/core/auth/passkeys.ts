import { readJson } from "../http/body.ts";
import type { Ledge } from "../http/context.ts";
import { LedgeError } from "../schema/errors.ts";
import { isRecord } from "../schema/values.ts";
import { requireSelf } from "./credentials.ts";
import { cookiesOf, loadAuth } from "./load-auth.ts";
import { limitNetwork } from "./sign-in.tsx";

/** Better Auth's endpoint for each step of making and of using a passkey. */
const STEPS: Record<string, { path: string; method: "GET" | "POST"; registers: boolean }> = {
  "registration-options": { path: "generate-register-options", method: "GET", registers: true },
  registration: { path: "verify-registration", method: "POST", registers: true },
  "sign-in-options": { path: "generate-authenticate-options", method: "GET", registers: false },
  "sign-in": { path: "verify-authentication", method: "POST", registers: false },
};

async function requireActive({ db }: Ledge, response: Response): Promise<void> {
  const { session }: { session: { id: string } } = await response.clone().json();
  const removed = await db.context.connection.run(
    "delete from ledge_sessions where id = ? and (select suspended from ledge_users u where u.id = user_id) returning id",
    session.id,
  );
  if (removed.length > 0) throw new LedgeError(403, "This account is suspended.");
}

/** Ending someone's sign-ins also ends their passkeys, since an intruder could have added one. */
async function dropEndedPasskeys({ db, user }: Ledge, credentialId: unknown): Promise<void> {
  await db.context.connection.run(
    `delete from ledge_passkeys where (credential_id = ? or user_id = ?)
     and created_at <= (select sign_ins_ended_at from ledge_users u where u.id = user_id)`,
    typeof credentialId === "string" ? credentialId : null,
    user?.id ?? null,
  );
}

/** Passes one step of a passkey ceremony to Better Auth. These four endpoints are all of it that a browser reaches. */
export async function passkeyStep(ledge: Ledge, request: Request, name: string): Promise<Response> {
  const step = Object.hasOwn(STEPS, name) ? STEPS[name] : undefined;
  if (!step) throw new LedgeError(404, "There is no such step.");
  if (step.registers) requireSelf(ledge);
  await limitNetwork(ledge, request, "passkey");

  const { response: credential, name: label } = await readJson(request);
  await dropEndedPasskeys(ledge, isRecord(credential) ? credential.id : undefined);
  const { origin } = new URL(request.url);
  const headers = new Headers({ origin, "content-type": "application/json" });
  for (const header of ["cookie", "user-agent", "cf-connecting-ip"])
    headers.set(header, request.headers.get(header) ?? "");
  const body = JSON.stringify({
    response: credential,
    name: typeof label === "string" ? label.slice(0, 100) : undefined,
  });
  const auth = await loadAuth(ledge, request);
  const response = await auth.handler(
    new Request(`${origin}/api/auth/passkey/${step.path}`, {
      method: step.method,
      headers,
      body: step.method === "POST" ? body : null,
    }),
  );
  if (!response.ok) throw new LedgeError(400, "This passkey was not accepted.");
  if (name === "sign-in") await requireActive(ledge, response);
  // Only the options go to the browser. The other answers hold the session's token or the stored key.
  return Response.json(step.method === "GET" ? await response.json() : {}, { headers: cookiesOf(response) });
}
