import { expect, test } from "vitest";
import { addUser, clientOf, signedIn, watchConsole } from "#ledge/testing";
import worker from "../../build/server/index.js";

const seen = watchConsole();
const visitor = clientOf(worker);

test("a visitor to the panel is sent to sign in", async () => {
  const { headers } = await visitor.page("/admin");
  expect(headers.get("location")).toContain("/login");
});

test("the mailed link signs its owner in", async () => {
  const { email } = await addUser("ada", "admin");
  await visitor.submit("/login", { email });
  const [{ link }] = seen.mails;
  const { headers } = await visitor.submit(link, Object.fromEntries(new URL(link).searchParams));
  const [cookie] = headers.getSetCookie()[0].split(";");
  expect((await visitor.page("/admin", { cookie })).status).toBe(200);
});

test("an admin can list every table", async () => {
  const admin = await signedIn(worker, await addUser("grace", "admin"));
  const { tables } = (await admin.get("_meta")).json;
  expect(tables).not.toEqual([]);
  for (const { name } of tables) expect((await admin.get(encodeURIComponent(name))).status, name).toBe(200);
});
