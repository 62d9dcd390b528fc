import { permittedActions } from "../actions/registry.ts";
import { runAction } from "../actions/run-action.ts";
import { passkeyStep } from "../auth/passkeys.ts";
import { readJson } from "../http/body.ts";
import { connectToHub } from "../../features/live/connect.ts";
import { audienceEndpoints } from "../../features/user-context/endpoints.ts";
import { bulkEndpoints } from "./bulk.ts";
import { fileEndpoints } from "../../features/files/endpoints.ts";
import { formEndpoints } from "../../features/stored-forms/endpoints.ts";
import { jobEndpoints } from "../../features/workflows/endpoints.ts";
import { openApiDocument } from "./openapi.ts";
import { commitHeader } from "./responses.ts";
import type { Endpoints } from "./router.ts";
import { rowEndpoints } from "./rows.ts";
import { transferEndpoints } from "../../features/import-export/endpoints.ts";
import { workspaceEndpoints } from "./history.ts";

export const endpoints: Endpoints = {
  "/_meta": {
    GET: ({ db }) => Response.json({ tables: db.tables(), actions: permittedActions(db.context) }),
  },
  "/_openapi": {
    GET: ({ db, appName }) =>
      Response.json(openApiDocument(appName, db.tables(), permittedActions(db.context))),
  },
  "/_actions/:name": {
    async POST(call) {
      const data = await runAction(call, call.params[0] ?? "", await readJson(call.request));
      return Response.json({ data }, { headers: commitHeader(data.commit) });
    },
  },
  "/_passkeys/:step": {
    POST: (call) => passkeyStep(call, call.request, call.params[0] ?? ""),
  },
  "/_live": {
    GET: (call) => connectToHub(call, call.request, call.url),
  },
  ...audienceEndpoints,
  ...workspaceEndpoints,
  ...formEndpoints,
  ...jobEndpoints,
  ...transferEndpoints,
  ...bulkEndpoints,
  ...fileEndpoints,
  ...rowEndpoints,
};
