// The pages and settings in the release's `app` folder, as its owner would try them.
import { launchChromium } from "../../chromium.ts";
import { openPage } from "../browser.ts";
import type { Client } from "../client.ts";
import { expectKept, expectTexts } from "./expectations.ts";
import type { People } from "./people.ts";

/** As app/brand.css sets it. */
const BRAND_COLOR = "rgb(0, 110, 80)";

const PAGES: [who: keyof People, path: string, texts: string[]][] = [
  ["visitor", "/health", ["The shop is up"]],
  ["visitor", "/exports", ['{"missing":[]}']],
  ["visitor", "/login", ["Corner Shop Ltd"]],
  ["visitor", "/f/feedback", ["Money spent"]],
  ["visitor", "/f/survey", ["Survey"]],
  ["visitor", "/dev/mail", ["Shipped: A-2"]],
  ["admin", "/admin", ["Orders to ship", "Latest memos", "Clients by tier"]],
  ["admin", "/admin/customers", ["Tier gold", "lucide-store"]],
  ["admin", "/admin/customers/new", ["Who is buying"]],
  ["admin", "/admin/_/account", ["Till"]],
  // The link to a table shows that the page stands inside the panel.
  ["admin", "/admin/_/report", ["Turnover 41 USD, flag true, billing true", 'href="/admin/customers"']],
  ["admin", "/desk", ["Admin at Corner Shop", "A-3 for Closed account can be shipped"]],
  ["author", "/desk", ["A-3 for Closed account stays", "The new report is on", "Desk colour 7"]],
  ["author", "/join", ["Leave a memo"]],
  [
    "author",
    "/showroom",
    ["<strong>number</strong>", "Own look", "Laid out by hand", "Your wish", "Price list"],
  ],
];

export async function requestOwnersPages(people: People): Promise<void> {
  const { admin, author, visitor } = people;
  for (const [who, path, texts] of PAGES) expectTexts(path, await people[who].page(path), texts);
  await author.send("GET", "/admin/_/report", undefined, 403);
  await visitor.send("GET", "/desk", undefined, 302);
  expectKept(
    "Where / leads",
    "/admin",
    (await admin.send("GET", "/", undefined, 302)).headers.get("location"),
  );
  const policy = (await visitor.send("GET", "/login")).headers.get("content-security-policy");
  expectTexts("The content security policy", policy ?? "", ["https://pay.example.com"]);

  await author.send("POST", "/join", new URLSearchParams({ text: "Posted without script" }), 303);
  await admin.send(
    "POST",
    "/desk",
    new URLSearchParams({ _action: "shipOrder", _key: "3", carrier: "Barge" }),
  );
  expectKept("The posted action", { data: { carrier: "Barge" } }, await admin.get("orders/3"));
  const receipt: { url: string } = await (await author.send("POST", "/receipt", "Two teas")).json();
  expectKept("/receipt", { answers: { gross: 30, remark: "Two teas" } }, receipt);
  expectKept("The stored receipt", "Two teas", await author.page(receipt.url));
  await author.post("orders", { code: "A-9", customerId: 1, total: 6000 }, 422);
}

/** Uses the parts that only work in a browser: providers, forms, cards, toasts and the owner's colours. */
export async function browseOwnersPages(admin: Client): Promise<void> {
  await using browser = await launchChromium();
  const page = await openPage(browser, admin);
  const errors: string[] = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  const see = (text: string): Promise<void> => page.getByText(text).first().waitFor();

  await page.goto("/desk");
  // Only the browser loads these rows, so the page is hydrated once they show.
  await see("Memo: Posted without script");
  await see("First client: Åcme");
  const button = page.getByRole("button", { name: "Pin it" });
  expectKept(
    "The colour of the kit's button",
    BRAND_COLOR,
    await button.evaluate((node) => getComputedStyle(node).backgroundColor),
  );
  await page.getByLabel("New memo").fill("Typed in a browser");
  await button.click();
  await see("Memo: Typed in a browser");

  await page.goto("/showroom");
  await see("Kept in memory");
  await see("Listed: Walk-in");
  await page.getByRole("button", { name: "Opening hours" }).click();
  await see("Nine to five");
  expectKept("Errors in the browser", "", errors.join("\n"));
}
