import { sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, onTestFinished, test } from "vitest";
import { defineKindComponents } from "#ledge/forms";
import { defineKind, getFilterOptions, introspectTable, kinds, operatorSets, v } from "#ledge/schema";
import { allModels } from "../../../app/ledge/core/data/build-models.ts";
import { requireKindsInBrowser } from "../../../app/ledge/core/schema/check-kinds.ts";
import { definedKinds } from "../../../app/ledge/core/schema/kinds/kind.ts";
import { Registry } from "../../../app/ledge/core/schema/registry.ts";
import { color, colorComponents } from "../../support/browser/app/models/lab/color.panel.tsx";

const buildModels = (exported) => new Registry([exported]).get(allModels);
const tableWith = (options) => sqliteTable("walls", { shade: v(text(), options) });

/** A kind that exists for the length of the test. */
function temporaryKind(definition) {
  const earlier = definedKinds.get(definition.name);
  onTestFinished(() => {
    if (earlier) definedKinds.set(definition.name, earlier);
    else definedKinds.delete(definition.name);
  });
  return defineKind({ ...kinds.text, ...definition });
}

test("a kind's options are read once, and kept apart from the field's own", () => {
  const table = tableWith({ kind: "color", swatches: ["F00"], label: "Tone" });
  const [field] = introspectTable(table).fields;
  expect(field).toMatchObject({ kind: "color", label: "Tone", kindOptions: { swatches: ["#ff0000"] } });
  expect(field).not.toHaveProperty("swatches");
  expect(getFilterOptions(table, "shade").operators).toEqual(operatorSets.choice);
});

test("an unknown kind or a wrong option stops the start, and names its column", () => {
  expect(() => buildModels([tableWith({ kind: "colour" })])).toThrow(
    /^walls.shade: "colour" is not a kind. Use one of .*color, date/,
  );
  expect(() => buildModels([tableWith({ kind: "color", swatches: ["red"] })])).toThrow(
    "walls.shade.swatches: Enter a colour such as #c2410c.",
  );
});

test.each(["color", "email", "file"])("a second kind named %s stops the start", (name) => {
  expect(() => buildModels([color, temporaryKind({ name })])).toThrow(`Two kinds are named "${name}".`);
});

test("a kind may be exported more than once, and so may one of the kit's", () => {
  expect(buildModels([color, color, colorComponents, defineKindComponents(kinds.url, {})]).size).toBe(0);
});

test.each([
  [{ name: "post code" }, "defineKind(post code).name: use up to 40 letters and digits"],
  [{ name: "code", parse: undefined }, "defineKind(code).parse: give a function."],
  [{ name: "code", operators: ["like"] }, 'defineKind(code).operators: "like" is not an operator.'],
  [{ name: "code", toCell: String }, "defineKind(code): give both toCell and fromCell"],
])("a faulty definition stops the start: %o", (definition, message) => {
  expect(() => buildModels([temporaryKind(definition)])).toThrow(message);
});

test("a kind that no panel file exports is reported", () => {
  expect(() => requireKindsInBrowser([])).toThrow("defineKind(color): the browser needs it too.");
  expect(() => requireKindsInBrowser([color])).not.toThrow();
  expect(() => requireKindsInBrowser([colorComponents])).not.toThrow();
});
