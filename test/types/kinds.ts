import { integer, text } from "drizzle-orm/sqlite-core";
import { expectTypeOf } from "vitest";
import { defineKind, type Kind, kinds, v } from "#ledge/schema";
import { color } from "../support/browser/app/models/lab/color.panel.tsx";

// The type checker runs these. Each expected error fails the check if it stops being one.

declare module "#ledge/schema" {
  interface ColumnKinds {
    weight: { unit: "g" | "kg" };
  }
}

defineKind({
  ...kinds.integer,
  name: "weight",
  options: { unit: (given): "g" | "kg" => (given === "kg" ? "kg" : "g") },
  format: (_value, field) => {
    expectTypeOf(field.kindOptions.unit).toEqualTypeOf<"g" | "kg">();
    return field.kindOptions.unit;
  },
});
// @ts-expect-error -- not declared in ColumnKinds
defineKind({ ...kinds.integer, name: "height" });

expectTypeOf(color).toEqualTypeOf<Kind>();
v(text(), { kind: "color" });
v(text(), { kind: "color", swatches: ["#fff"], label: "Shade" });
v(integer(), { kind: "weight", unit: "kg", min: 0 });
v(integer(), { kind: "money", currency: "EUR", min: 0 });
// @ts-expect-error -- the currency is missing
v(integer(), { kind: "money" });
// @ts-expect-error -- no such kind
v(text(), { kind: "colour" });
// @ts-expect-error -- the unit is missing
v(integer(), { kind: "weight" });
// @ts-expect-error -- no such unit
v(integer(), { kind: "weight", unit: "lb" });
// @ts-expect-error -- an option of another kind
v(text(), { kind: "markdown", unit: "kg" });
// @ts-expect-error -- an option of a kind, with no kind
v(text(), { unit: "kg" });
