import { beforeAll, describe, expect, test } from "vitest";
import { worker } from "../support/app.ts";
import { addUser, clientOf, runOnceIn, signedIn } from "../support/client.ts";
import { watchConsole } from "../support/mailbox.ts";
import { SURFACES } from "../support/released.ts";

watchConsole();
const FORM = { entity: "Members", steps: { only: [{ key: "cv", type: "file" }] } };
let [admin, form, run] = [];

const addTeam = () => admin.post("ledge_teams", { name: crypto.randomUUID() });

/** Something real for each variable part of a path, so that a 404 can only mean that the route is gone. */
const PARTS = {
  table: () => "ledge_teams",
  key: async () => (await addTeam()).data._key,
  commit: async () => (await addTeam()).headers.get("ledge-commit"),
  action: () => "createFolder",
  workflow: () => "publishLater",
  file: async () => (await admin.post("_files?name=a.txt", {})).data.id,
  async folder() {
    await admin.post("_actions/createFolder", { name: "Folder" });
    return (await admin.get("ledge_files?filter[isFolder][eq]=true")).data[0].id;
  },
  upload: async () => (await admin.post("_uploads?name=a.txt&size=2", {})).data.id,
  part: () => 1,
  slug: async () => (form ??= (await admin.post("ledge_forms", { schema: FORM })).data).slug,
  run: async () =>
    (run ??= await runOnceIn(
      admin,
      (await admin.post("_import/ledge_teams", [{ name: "a" }, { name: "a" }])).data.id,
    )).id,
};

async function statusOf(route) {
  const [method, pattern] = route.split(" ");
  let path = pattern;
  for (const [part, name] of pattern.matchAll(/:(\w+)/g)) path = path.replace(part, await PARTS[name]());
  // A session of its own, since some routes end it.
  const client = await signedIn(worker, admin.user);
  if (path.startsWith("/api/v1/"))
    return (
      await client[method.toLowerCase()](path.slice("/api/v1/".length), method === "GET" ? undefined : {})
    ).status;
  const fields = { user: admin.user.id, _action: "createFolder", name: "Posted" };
  return (await (method === "GET" ? client.page(path) : client.submit(path, fields))).status;
}

beforeAll(async () => {
  admin = await signedIn(worker, await addUser("admin", "admin"));
});

test.each([
  "GET /admin/_/nonesuch",
  "POST /admin/_/permissions",
  "GET /api/v1/_nonesuch",
  "PUT /api/v1/:table",
  "POST /api/v1/_nonesuch/:key",
])("%s, which never was a route, answers 404 or 405", async (route) =>
  expect(await statusOf(route)).toBeOneOf([404, 405]),
);

describe.each(SURFACES)(
  "what Ledge $version served",
  ({ pages, api, actions, tables, bindings, variables }) => {
    test.each([...pages, ...api])("%s is still a route", async (route) => {
      const status = await statusOf(route);
      expect(status).not.toBeOneOf([404, 405]);
      expect(status).toBeLessThan(500);
    });

    test.each(actions)("the action %s is still there", async (name) => {
      expect((await admin.get("_meta")).json.actions.map((action) => action.name)).toContain(name);
    });

    test.each(tables)("the table %s is still listed", async (name) => {
      expect((await admin.get(name)).status).toBe(200);
    });

    const answerWith = (vars) => clientOf(worker, { vars }).get("_meta");

    test.each(bindings)("the binding %s is still read", async (name) => {
      expect((await answerWith({ [name]: undefined })).text).toContain(`${name} is not bound`);
    });

    test.each(Object.entries(variables))(
      "the variable %s is still read",
      async (name, { takes, refuses, beside }) => {
        for (const value of takes)
          expect((await answerWith({ ...beside, [name]: value })).status, value).toBe(200);
        const { status, text } = await answerWith({ ...beside, [name]: refuses });
        expect([status, text]).toEqual([500, expect.stringContaining(name)]);
      },
    );
  },
);
