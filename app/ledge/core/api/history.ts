import { runAction } from "../actions/run-action.ts";
import { readJson } from "../http/body.ts";
import { requireUndoable } from "../data/history/undoable.ts";
import { runs } from "../../features/workflows/tables.ts";
import { asText } from "../schema/kinds/kind.ts";
import { badQuery } from "../schema/query.ts";
import { isRecord } from "../schema/values.ts";
import { savePreference } from "../auth/preferences.ts";
import { searchEverywhere } from "../data/read/search.ts";
import { runResponse } from "../../features/workflows/endpoints.ts";
import { commitHeader } from "./responses.ts";
import type { Endpoints } from "./router.ts";

export const workspaceEndpoints: Endpoints = {
  "/_history/:table/:key": {
    GET: async ({ db, url, params: [table = "", key = ""] }) =>
      Response.json(await db.history(table, key, url.searchParams.get("after") || undefined)),
  },
  "/_trash/:table": {
    GET: async ({ db, url, params: [table = ""] }) =>
      Response.json(await db.trash(table, url.searchParams.get("after") || undefined)),
  },
  "/_undo/:commit": {
    async GET({ db, params: [commit = ""] }) {
      const { action, operations, effects } = await requireUndoable(db.context, commit);
      return Response.json({ data: { action, operations, effects } });
    },
    async POST(call) {
      const {
        db,
        url,
        params: [undone = ""],
      } = call;
      if (call.user && (await db.first(runs, { filter: { id: undone }, fields: ["id"] }))) {
        const { result } = await runAction(call, "undoRun", { key: undone });
        return runResponse(call, isRecord(result) ? asText(result.runId) : "");
      }
      const op = url.searchParams.get("op");
      if (op !== null && !/^\d{1,9}$/.test(op))
        throw badQuery("op must be the number of one of the commit's operations.");
      const commit = await db.undo(undone, op === null ? undefined : Number(op));
      return Response.json({ data: { commit } }, { headers: commitHeader(commit) });
    },
  },
  "/_search": {
    GET: async ({ db, url }) =>
      Response.json({ data: await searchEverywhere(db, url.searchParams.get("q") ?? "") }),
  },
  "/_preferences/:key": {
    async PUT(call) {
      await savePreference(call, call.params[0] ?? "", (await readJson(call.request)).value);
      return new Response(null, { status: 204 });
    },
  },
};
