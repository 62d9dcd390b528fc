import { kitEndpoint } from "../../core/api/define-endpoint.ts";
import {
  BOOLEAN,
  bytesOf,
  INTEGER,
  nullable,
  objectOf,
  TEXT,
  VALUES,
  withData,
} from "../../core/api/json-schemas.ts";
import { committed } from "../../core/api/responses.ts";
import { readJson } from "../../core/http/body.ts";
import { destinationIn } from "../files/index.server.ts";
import { LIMITS } from "./schema/limits.ts";
import { showForm } from "./server/find-form.ts";
import { uploadForForm } from "./server/uploads.ts";

const SHOWN_FORM = objectOf({
  slug: TEXT,
  entity: TEXT,
  version: INTEGER,
  description: nullable(TEXT),
  experimental: BOOLEAN,
  schema: VALUES,
});

export const getForm = kitEndpoint({
  method: "GET",
  path: "_forms/:slug",
  summary: "Read a stored form",
  responses: { 200: withData(SHOWN_FORM) },
  handle: (args) => showForm(args, args.params.slug),
});

export const postAnswers = kitEndpoint({
  method: "POST",
  path: "_forms/:slug",
  summary: "Submit a stored form's answers",
  query: { version: "The version that was answered. If the form has changed since, the answer is 409." },
  body: { ...VALUES, description: "The answers, by the keys of the form's fields." },
  responses: { 201: withData(objectOf({ id: TEXT, form: TEXT, version: INTEGER, answers: VALUES })) },
  async handle(args) {
    const answers = await readJson(args.request, LIMITS.answerBytes);
    const version = args.url.searchParams.get("version");
    // The phone number library is large, and only this endpoint needs it.
    const { submitForm } = await import("./server/submit.tsx");
    const { commit, ...data } = await submitForm(
      args,
      args.params.slug,
      answers,
      version ? Number(version) : undefined,
    );
    return committed(commit, data, 201);
  },
});

export const postFormFile = kitEndpoint({
  method: "POST",
  path: "_forms/:slug/files",
  summary: "Upload a file for a stored form",
  query: { name: "The file's name." },
  body: bytesOf("application/octet-stream", "The file."),
  responses: { 201: withData(objectOf({ id: TEXT, name: TEXT })) },
  async handle(args) {
    const data = await uploadForForm(args, args.params.slug, destinationIn(args.url).name);
    return Response.json({ data }, { status: 201 });
  },
});
