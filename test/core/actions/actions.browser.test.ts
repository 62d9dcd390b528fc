import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { api, unique } from "../../support/browser/data.ts";
import {
  button,
  card,
  field,
  fill,
  heading,
  holdRequests,
  notice,
  row,
} from "../../support/browser/screen.ts";
import { SCRIPTING, visit, type VisitOptions } from "../../support/browser/visit.ts";

async function visitContact(options: VisitOptions, values = {}) {
  const { _key } = await api.create("contacts", { name: "Ada", ...values });
  return visit(`/lab/actions/${_key}`, { as: "editor", ...options });
}

const stateOf = (page: Page) => async () => JSON.parse(await page.getByTitle("State").innerText());
const gates = (page: Page) => page.getByRole("list", { name: "Gates" }).getByRole("listitem");

describe.each(SCRIPTING)("$scripting", ({ javaScriptEnabled }) => {
  test("a button runs its action, and is then disabled with the reason", async () => {
    const page = await visitContact({ javaScriptEnabled });
    await expect(gates(page)).toHaveTexts(["May upgrade", "May edit"]);
    await button(page, "Upgrade").click();
    await expect(notice(page, "Upgraded.")).toBeVisible();
    await expect(heading(page, "Ada is on team")).toBeVisible();
    await expect(button(page, "Upgrade")).toBeDisabled();
    await expect(gates(page)).toHaveTexts(["May not upgrade", "May edit"]);
    await expect.poll(stateOf(page)).toEqual({
      permitted: false,
      invisible: false,
      reason: "This contact is on the team plan already.",
      pending: false,
      ...(!javaScriptEnabled && { result: { seats: 5 } }),
    });
  });

  test("a refusal is shown", async () => {
    const page = await visitContact({ javaScriptEnabled, refusals: [409] }, { subscribed: false });
    await button(page, "Upgrade").click();
    await expect(notice(page, "Only subscribers can be upgraded.")).toBeVisible();
    await expect(heading(page, "Ada is on free")).toBeVisible();
  });

  test("a row's action in the panel confirms and asks for its input, and can be cancelled", async () => {
    const [name, newName] = [unique("Old"), unique("New")];
    await api.create("contacts", { name });
    const page = await visit("/admin/contacts", { as: "editor", javaScriptEnabled, refusals: [422] });
    const question = card(page, "Rename");
    await button(row(page, name), "Rename").click();
    await expect(question).toHaveText("The old name is not kept.");
    await question.getByText("Cancel").click();
    await expect(question).toBeHidden();

    await button(row(page, name), "Rename").click();
    await fill(question, { "New name": "Al" });
    await button(question, "Rename").click();
    await expect(field(question, "New name")).toHaveDescription("Use at least 3 characters.");
    await fill(question, { "New name": newName });
    await field(question, "New name").press("Enter");
    await expect(notice(page, "Renamed.")).toBeVisible();
    await expect(row(page, newName)).toBeVisible();
    await expect(question).toBeHidden();
  });
});

test("useActions reports pending, then the error or the result", async () => {
  const page = await visitContact({ refusals: [409] }, { subscribed: false });
  const release = await holdRequests(page, "**/_actions/upgrade");
  await button(page, "Submit by hand").click();
  await expect.poll(stateOf(page)).toEqual({ permitted: true, invisible: false, pending: true });
  release();
  await expect
    .poll(stateOf(page))
    .toMatchObject({ pending: false, error: "Only subscribers can be upgraded." });
  await api.update("contacts", page.url().split("/").at(-1) ?? "", { subscribed: true });
  await button(page, "Submit by hand").click();
  await expect.poll(stateOf(page)).toMatchObject({ pending: false, result: { seats: 5 } });
});

test("someone without the verb sees no button, and an unknown action shows to nobody", async () => {
  const reader = await visitContact({ as: "reader" });
  await expect(reader.getByRole("button")).toHaveTexts(["Submit by hand"]);
  await expect(gates(reader)).toHaveTexts(["May not upgrade"]);
  await button(reader, "Submit by hand").click();
  await expect.poll(stateOf(reader)).toMatchObject({ invisible: true, error: "You may not do this." });

  const admin = await visitContact({ as: "admin" });
  await expect(admin.getByRole("button")).toHaveTexts(["Submit by hand", "Upgrade", "Rename"]);
  await expect(gates(admin)).toHaveTexts(["May upgrade", "May edit", "May create"]);
});
