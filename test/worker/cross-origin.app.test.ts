import { beforeAll, expect, test } from "vitest";
import { cast, worker } from "../support/app.ts";
import { clientOf } from "../support/client.ts";
import { watchConsole } from "../support/mailbox.ts";

const SHOP = "https://shop.example";
const ASKING = { "access-control-request-method": "POST", "access-control-request-headers": "authorization" };

watchConsole();
let as, authorization;
beforeAll(async () => {
  as = await cast();
  const { text } = await as.admin.submit("/admin/_/account", { tokenName: "Shop" });
  authorization = `Bearer ${/ledge_[\w-]{43}/.exec(text)[0]}`;
});

const pageOf = (origin, API_ORIGINS = `https://other.example, ${SHOP}`) =>
  clientOf(worker, { headers: { origin }, vars: { API_ORIGINS } });
const shared = ({ status, headers }) => [status, headers.get("access-control-allow-origin")];

test("a chosen origin may send a token, and read answers, refusals and the commit's id", async () => {
  const shop = pageOf(SHOP);
  const preflight = await shop.send("OPTIONS", "/api/v1/tags", undefined, ASKING);
  expect([shared(preflight), preflight.headers.get("access-control-allow-headers")]).toEqual([
    [204, SHOP],
    "Authorization, *",
  ]);
  const created = await shop.post("tags", { name: "from the shop" }, { authorization });
  expect([shared(created), created.headers.get("vary")]).toEqual([[201, SHOP], "Origin"]);
  expect(created.headers.get("access-control-expose-headers")).toContain("Ledge-Commit");
  expect(shared(await shop.get("tags", undefined, { authorization: "Bearer wrong" }))).toEqual([401, SHOP]);
});

test("a chosen origin gains nothing with a cookie, nor on pages", async () => {
  const [shop, { cookie }] = [pageOf(SHOP), as.admin];
  expect((await shop.post("tags", { name: "by cookie" }, { cookie })).status).toBe(403);
  expect(
    (await shop.get("tags", undefined, { cookie })).headers.has("access-control-allow-credentials"),
  ).toBe(false);
  expect(shared(await shop.page("/admin", { cookie }))).toEqual([200, null]);
});

test.each([
  ["https://shop.example.evil.example", undefined],
  ["http://shop.example", undefined],
  ["null", undefined],
  [SHOP, ""],
])("%s is not let in when the setting is %j", async (origin, setting) => {
  const page = pageOf(origin, setting);
  expect(shared(await page.send("OPTIONS", "/api/v1/tags", undefined, ASKING))).toEqual([405, null]);
  expect(shared(await page.get("tags", undefined, { authorization }))).toEqual([200, null]);
});

test.each(["*", "https://*.example", "shop.example", `${SHOP}/shop`])(
  "the setting %s is refused by name",
  async (setting) => {
    const { status, text } = await pageOf(SHOP, setting).get("tags");
    expect([status, text]).toEqual([500, expect.stringContaining("API_ORIGINS")]);
  },
);
