import { runAction } from "../../core/actions/run-action.ts";
import { readBody, readJson } from "../../core/http/body.ts";
import { listLinks } from "./links.ts";
import { requireFileType } from "./registry.ts";
import { type Destination, requireUploader, storeFile } from "./store.ts";
import { beginUpload, cancelUpload, completeUpload, uploadPart } from "./upload-in-parts.ts";
import { LedgeError } from "../../core/schema/errors.ts";
import { MAX_REQUEST_SIZE, requireSizeWithin, SNIFFED_BYTES } from "../../core/schema/file-types.ts";
import { commitHeader } from "../../core/api/responses.ts";
import type { Endpoints } from "../../core/api/router.ts";
import { rowEndpoints } from "../../core/api/rows.ts";

export function destinationIn({ searchParams }: URL): Destination {
  const name = searchParams.get("name");
  if (!name) throw new LedgeError(400, "Give the file's name, as ?name=.");
  return { name, type: searchParams.get("type"), folderId: searchParams.get("folder") || null };
}

function onFileRow(method: string): Endpoints[string] {
  const handler = rowEndpoints["/:table/:key"]?.[method];
  return { [method]: handler && ((call) => handler({ ...call, params: ["ledge_files", ...call.params] })) };
}

export const fileEndpoints: Endpoints = {
  "/_files": {
    async POST(call) {
      const { request, url, db } = call;
      await requireUploader(call, null);
      const destination = destinationIn(url);
      const length = Number(request.headers.get("content-length"));
      requireSizeWithin(requireFileType(db.context.models, destination.type).maxSize, length);
      if (length > MAX_REQUEST_SIZE)
        throw new LedgeError(
          413,
          "One request carries at most 100 MB. Send this file in parts, through /_uploads.",
        );
      const { commit, file } = await storeFile(call, request.body ?? [], destination);
      return Response.json({ data: file }, { status: 201, headers: commitHeader(commit) });
    },
  },
  "/_files/:id/links": {
    GET: async (call) => Response.json({ data: await listLinks(call, call.params[0] ?? "") }),
  },
  // A file's row is like any other, except that deleting it moves it to the trash.
  "/ledge_files/:key": {
    ...onFileRow("GET"),
    ...onFileRow("PATCH"),
    async DELETE(call) {
      const { commit } = await runAction(call, "trashFiles", { keys: call.params });
      return new Response(null, { status: 204, headers: commitHeader(commit) });
    },
  },
  "/_uploads": {
    async POST(call) {
      const head = await (await readBody(call.request, SNIFFED_BYTES)).bytes();
      const size = Number(call.url.searchParams.get("size"));
      return Response.json(
        { data: await beginUpload(call, { ...destinationIn(call.url), size }, head) },
        { status: 201 },
      );
    },
  },
  "/_uploads/:id": {
    async POST(call) {
      const { etags } = await readJson(call.request);
      const { commit, file } = await completeUpload(call, call.params[0] ?? "", etags);
      return Response.json({ data: file }, { status: 201, headers: commit ? commitHeader(commit) : {} });
    },
    async DELETE(call) {
      await cancelUpload(call, call.params[0] ?? "");
      return new Response(null, { status: 204 });
    },
  },
  "/_uploads/:id/:part": {
    async PUT(call) {
      const [id = "", part] = call.params;
      const { etag } = await uploadPart(call, id, Number(part), call.request);
      return Response.json({ data: { etag } });
    },
  },
};
