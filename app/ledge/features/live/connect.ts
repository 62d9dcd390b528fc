import type { DurableObjectStub } from "@cloudflare/workers-types";
import type { ChangeNotice, Ledge } from "../../core/http/context.ts";
import { networkOf } from "../../core/http/rate-limit.ts";
import { LedgeError } from "../../core/schema/errors.ts";
import { LIMITS } from "./protocol.ts";
import type { SubscriberState } from "./subscriber.ts";
import { hubEnv } from "./env.ts";

export const SUBSCRIBER_HEADER = "ledge-subscriber";

const ADDRESS = "https://hub.invalid";

function hubIn(env: object): DurableObjectStub {
  const namespace = hubEnv.read(env).HUB;
  return namespace.get(namespace.idFromName("hub"));
}

/** Tells the hub to read the change log, and what has changed apart from that. */
export async function signalHub({ env }: Ledge, notice: ChangeNotice): Promise<void> {
  await hubIn(env).fetch(ADDRESS, { method: "POST", body: JSON.stringify(notice) });
}

/** Hands a WebSocket request to the hub, with the credential by which to ask again who it is from. */
export async function connectToHub({ env, kit, user }: Ledge, request: Request, url: URL): Promise<Response> {
  // Browsers send cookies with a WebSocket from any site, and no preflight.
  if ((request.headers.get("origin") ?? url.origin) !== url.origin)
    throw new LedgeError(403, "Sockets from other sites are refused.");
  if (request.headers.get("upgrade")?.toLowerCase() !== "websocket")
    throw new LedgeError(426, "This path takes a WebSocket.");
  const expected = url.searchParams.get("user")?.slice(0, 200);
  const subscriber: SubscriberState & { tag: string } = {
    credential: kit.credential,
    userId: expected === undefined ? (user?.id ?? null) : expected || null,
    tables: [],
    tag: user?.id ?? networkOf(request),
  };
  const headers = {
    upgrade: "websocket",
    [SUBSCRIBER_HEADER]: encodeURIComponent(JSON.stringify(subscriber)),
  };
  const { status, webSocket } = await hubIn(env).fetch(ADDRESS, { headers });
  if (!webSocket) throw new LedgeError(429, `One user or network has at most ${LIMITS.sockets} sockets.`);
  const switching = { status, webSocket };
  return new Response(null, switching);
}
