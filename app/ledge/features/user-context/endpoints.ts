import { markRead } from "./notify.ts";
import { readUserContext } from "./user-context.ts";
import { readJson } from "../../core/http/body.ts";
import { badQuery } from "../../core/schema/query.ts";
import type { Endpoints } from "../../core/api/router.ts";

export const audienceEndpoints: Endpoints = {
  "/_context": {
    GET: async (call) => Response.json({ data: await readUserContext(call) }),
  },
  "/_notifications/read": {
    async POST(call) {
      const { ids } = await readJson(call.request);
      if (ids !== undefined && !(Array.isArray(ids) && ids.every(Number.isInteger)))
        throw badQuery("ids must be a list of numbers. Leave it out to mark all.");
      await markRead(call, ids);
      return new Response(null, { status: 204 });
    },
  },
};
