import { describe, expect, test } from "vitest";
import { newUser } from "../../support/browser/data.ts";
import { mailAfter } from "../../support/browser/mail.ts";
import { button, card, field, heading, link } from "../../support/browser/screen.ts";
import { goTo, SCRIPTING, visit } from "../../support/browser/visit.ts";

describe.each(SCRIPTING)("$scripting", ({ javaScriptEnabled }) => {
  test("a link opened twice signs in once, in another browser, at the page first asked for", async () => {
    const { email } = await newUser("editor");
    const signedOut = { as: null, javaScriptEnabled, refusals: [410] };
    const first = await visit("/admin/posts/1?q=table", signedOut);
    await field(first, "Email").fill(email);
    const mail = await mailAfter(email, () => button(first, "Send me a link").click());
    await expect(heading(first, "Check your mail")).toBeVisible();
    await goTo(first, mail.link);
    await goTo(first, mail.link);

    const second = await visit(mail.link, signedOut);
    await button(second, "Sign in").click();
    await expect(card(second, "A table is all it takes")).toBeVisible();
    expect(second.url()).toMatch(/\/admin\/posts\/1\?q=table$/);

    await button(first, "Sign in").click();
    await expect(heading(first, "This link no longer works")).toBeVisible();

    await goTo(second, "/admin");
    await button(second, "Sign out").click();
    await expect(heading(second, "Sign in to Ledge")).toBeVisible();
    await goTo(second, "/admin");
    await expect(heading(second, "Sign in to Ledge")).toBeVisible();
  });
});

test("a wrong address is explained at its field, and a stranger's gets the usual answer", async () => {
  const page = await visit("/login", { as: null, refusals: [422] });
  await field(page, "Email").fill("someone@nowhere");
  await button(page, "Send me a link").click();
  await expect(field(page, "Email")).toHaveDescription("Enter an email address");
  await expect(field(page, "Email")).toHaveValue("someone@nowhere");

  await field(page, "Email").fill("stranger@example.com");
  await button(page, "Send me a link").click();
  await expect(heading(page, "Check your mail")).toBeVisible();
  await link(page, "Use another address").click();
  await expect(field(page, "Email")).toHaveValue("");
});
