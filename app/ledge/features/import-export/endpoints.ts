import { requireUser } from "../../core/http/route.ts";
import { forbidden } from "../../core/data/refusals.ts";
import { startWorkflow } from "../workflows/start.ts";
import { requireSizeWithin } from "../../core/schema/file-types.ts";
import { inSentence } from "../../core/schema/names.ts";
import { parseQuery } from "../../core/schema/query.ts";
import { withAnswers } from "../stored-forms/server/answers-table.ts";
import { exportRows, withLabels } from "./export/export.ts";
import { readFlag, readImportOptions } from "./import/options.ts";
import { downloadRefusedRows } from "./import/refused-rows.ts";
import { keep, keyOfUpload, MAX_IMPORT_SIZE, openSource, uploadToken } from "./import/storage.ts";
import { importWorkflow } from "./import/workflow.ts";
import { commitStart } from "../workflows/endpoints.ts";
import type { ApiCall, Endpoints } from "../../core/api/router.ts";

/** The stored file that `upload` names, or else the body, once that is stored. */
function receiveFile(call: ApiCall): Promise<string> {
  const { request, url } = call;
  const token = url.searchParams.get("upload");
  if (token !== null) return keyOfUpload(call, token);
  requireSizeWithin(MAX_IMPORT_SIZE, Number(request.headers.get("content-length")));
  return keep(call, request.body ?? [], { days: 1, maxSize: MAX_IMPORT_SIZE });
}

export const transferEndpoints: Endpoints = {
  "/_import/:table": {
    async POST(call) {
      const {
        db,
        url,
        params: [table = ""],
      } = call;
      requireUser(call);
      const { can, label } = db.describe(table);
      if (!can.create && !can.update)
        throw forbidden(db.context.caller, `You may not add to ${inSentence(label)}, or change them.`);
      const [options, isDryRun] = [
        readImportOptions(url.searchParams, db.context.zone),
        readFlag(url.searchParams, "dryRun"),
      ];
      const upload = await receiveFile(call);
      // The parsers are large, and only an import needs them.
      const { dryRun, requireImportable } = await import("./import/dry-run.ts");
      const source = await openSource(call, upload);
      if (isDryRun)
        return Response.json({
          ...(await dryRun(db, table, source, options)),
          upload: await uploadToken(call, upload),
        });
      await requireImportable(db, table, source, options);
      const title = `Import ${url.searchParams.get("name")?.slice(0, 100) || "a file"} into ${label}`;
      return commitStart(call, startWorkflow(call, importWorkflow, { table, upload, options }, { title }));
    },
  },
  "/_runs/:id/refused": {
    GET: (call) => downloadRefusedRows(call, call.params[0] ?? ""),
  },
  "/_export/:table": {
    GET: async ({ db, url: { searchParams }, params: [table = ""] }) =>
      exportRows(
        await withAnswers(db, table),
        { table, format: searchParams.get("format") ?? "csv" },
        parseQuery(searchParams),
        readFlag(searchParams, "labels") ? withLabels : undefined,
      ),
  },
};
