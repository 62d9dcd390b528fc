import { readJson } from "../http/body.ts";
import { op } from "../data/operations.ts";
import { badQuery, parseQuery } from "../schema/query.ts";
import { isRecord } from "../schema/values.ts";
import { withAnswers } from "../../features/stored-forms/server/answers-table.ts";
import { commitHeader } from "./responses.ts";
import { API_PREFIX, type Endpoints } from "./router.ts";

/** What the server adds to a row. A client may send these back, and they mean nothing. */
const ROW_INFO = new Set(["_key", "_label", "_labels", "_can", "_actions", "_editable"]);

async function readValues(request: Request): Promise<Record<string, unknown>> {
  return Object.fromEntries(Object.entries(await readJson(request)).filter(([name]) => !ROW_INFO.has(name)));
}

export const rowEndpoints: Endpoints = {
  "/:table": {
    async GET({ db, url, params: [table = ""] }) {
      return Response.json(await (await withAnswers(db, table)).list(table, parseQuery(url.searchParams)));
    },
    async POST({ db, request, params: [table = ""] }) {
      const {
        commit,
        rows: [data],
      } = await db.commit(op.create(table, await readValues(request)));
      const location = data && { location: `${API_PREFIX}/${encodeURIComponent(table)}/${data._key}` };
      return Response.json({ data }, { status: 201, headers: { ...commitHeader(commit), ...location } });
    },
  },
  "/:table/:key": {
    async GET({ db, params: [table = "", key = ""] }) {
      return Response.json({ data: await (await withAnswers(db, table)).get(table, key) });
    },
    async PATCH({ db, request, params: [table = "", key = ""] }) {
      const { _expect: expect = {}, ...values } = await readValues(request);
      if (!isRecord(expect)) throw badQuery("_expect must be an object of fields and the values last seen.");
      const { commit, rows } = await db.commit(op.update(table, key, values, expect));
      return Response.json({ data: rows[0] }, { headers: commitHeader(commit) });
    },
    async DELETE({ db, params: [table = "", key = ""] }) {
      const { commit } = await db.commit(op.delete(table, key));
      return new Response(null, { status: 204, headers: commitHeader(commit) });
    },
  },
};
