import { readJson } from "../../core/http/body.ts";
import { LIMITS } from "./schema/limits.ts";
import { showForm } from "./server/find-form.ts";
import { uploadForForm } from "./server/uploads.ts";
import { destinationIn } from "../files/endpoints.ts";
import { commitHeader } from "../../core/api/responses.ts";
import type { Endpoints } from "../../core/api/router.ts";

export const formEndpoints: Endpoints = {
  "/_forms/:slug": {
    GET: async (call) => Response.json({ data: await showForm(call, call.params[0] ?? "") }),
    async POST(call) {
      const answers = await readJson(call.request, LIMITS.answerBytes);
      const version = call.url.searchParams.get("version");
      // The world's dialling plans are large, and only this needs them.
      const { submitForm } = await import("./server/submit.tsx");
      const { commit, ...data } = await submitForm(
        call,
        call.params[0] ?? "",
        answers,
        version ? Number(version) : undefined,
      );
      return Response.json({ data }, { status: 201, headers: commitHeader(commit) });
    },
  },
  "/_forms/:slug/files": {
    async POST(call) {
      const { name } = destinationIn(call.url);
      return Response.json({ data: await uploadForForm(call, call.params[0] ?? "", name) }, { status: 201 });
    },
  },
};
