import { describe, expect, test } from "vitest";
import { api } from "../../support/browser/data.ts";
import { logged, PLUGINS, withProps } from "../../support/browser/lab.ts";
import { button, field, fill, holdRequests } from "../../support/browser/screen.ts";
import { visit } from "../../support/browser/visit.ts";

test("useFields reads and sets the values of the nearest provider", async () => {
  const page = await visit("/lab/plain/primitives/Fields");
  const [outer, inner] = [field(page, "Outer"), field(page, "Inner")];
  await expect(outer).toHaveText('{"town":"Dover","seats":2}');
  await fill(page, { Seats: "3,5" });
  await button(outer, "Set one").click();
  await button(inner, "Set two").click();
  await expect(inner).toHaveText('{"town":"Bergen","stops":[1,2]}');
  await expect(outer).toHaveText('{"town":"Oslo","seats":3.5}');
});

test("useAction reports loading, then the result or the error", async () => {
  const page = await visit("/lab/plain/primitives/Action");
  const release = await holdRequests(page, "**/regions?q=South&limit=1");
  await expect(page.getByText('{"loading":false}')).toBeVisible();
  await button(page, "Look south").click();
  await expect(page.getByText('{"loading":true}')).toBeVisible();
  release();
  await expect(page.getByText('{"loading":false,"result":["South"]}')).toBeVisible();
  await button(page, "Look nowhere").click();
  await expect(page.getByText('{"loading":false,"error":"Say what to look for."}')).toBeVisible();
  await expect(logged(page)).toHaveTexts(['result ["South"]', "error 422"]);
});

test("an action can run on mount, with the provider's params", async () => {
  const page = await visit(withProps("/lab/plain/primitives/Action", { runOnMount: true }));
  await expect(logged(page)).toHaveTexts(['result ["North"]']);
});

describe.each(PLUGINS)("with the %s plugin", (plugin) => {
  test("a search form inside a field submits on its own", async () => {
    const page = await visit(`/lab/${plugin}/primitives/Nested`);
    await button(page, "Search").click();
    await expect(field(page, "Look for")).toHaveDescription("Type a word.");
    await fill(page, { "Look for": "South" });
    await field(page, "Look for").press("Enter");
    await expect(field(page, "Region")).toHaveValue("South");
    await expect(field(page, "Passenger")).toHaveAttributes({ "aria-invalid": "false" });

    await button(page, "Book").click();
    await expect(field(page, "Passenger")).toHaveDescription("This is required.");
    await fill(page, { Passenger: "Ada" });
    await field(page, "Cabin").check();
    await button(page, "Book").click();
    await expect(logged(page)).toHaveTexts([
      'book {"seats":1,"trip":9,"passenger":"Ada","cabin":true,"region":"South"}',
    ]);
  });

  test("a form runs a server action by its name, and shows its messages at the fields", async () => {
    const { _key: key } = await api.create("contacts", { name: "Ada" });
    const page = await visit(withProps(`/lab/${plugin}/primitives/Named`, { params: { key } }), {
      refusals: [422],
    });
    await fill(page, { "New name": "Al" });
    await button(page, "Save").click();
    await expect(field(page, "New name")).toHaveDescription("Use at least 3 characters.");
    await fill(page, { "New name": "Alan" });
    await button(page, "Save").click();
    await expect(logged(page)).toHaveTexts(["renamed"]);
    expect(await api.get("contacts", key)).toMatchObject({ name: "Alan" });
  });
});
