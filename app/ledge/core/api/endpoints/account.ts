import { passkeyStep } from "../../auth/passkeys.ts";
import { savePreference } from "../../auth/preferences.ts";
import { readJson } from "../../http/body.ts";
import { kitEndpoint } from "../define-endpoint.ts";
import { objectOf } from "../json-schemas.ts";

/** Only the sign-in and account pages use it. */
export const postPasskeyStep = kitEndpoint({
  method: "POST",
  path: "_passkeys/:step",
  unlisted: true,
  handle: (args) => passkeyStep(args, args.request, args.params.step),
});

export const putPreference = kitEndpoint({
  method: "PUT",
  path: "_preferences/:key",
  summary: "Keep a preference",
  body: objectOf({ value: { description: "Any JSON. Null forgets the preference." } }),
  responses: { 204: null },
  handle: async (args) => savePreference(args, args.params.key, (await readJson(args.request)).value),
});
