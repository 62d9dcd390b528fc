import { Validator } from "@seriousme/openapi-schema-validator";
import { blob, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { expect, test } from "vitest";
import { v } from "#ledge/schema";
import { endpoints } from "../../../app/ledge/core/api/endpoints.ts";
import { Database } from "../../../app/ledge/core/data/database.ts";
import { kinds } from "../../../app/ledge/core/schema/kinds/index.ts";
import { createApp } from "../../../app/ledge/worker/app.ts";

const everyKind = sqliteTable("order lines/ü", {
  id: integer().primaryKey(),
  bytes: blob(),
  price: v(real().notNull(), { min: 0 }),
  ...Object.fromEntries(Object.keys(kinds).map((kind) => [kind, v(text({ enum: ["a"] }), { kind })])),
});
const models = {
  ...import.meta.glob("../../app/models/**/*.{ts,tsx}", { eager: true }),
  more: { everyKind },
};
const { registry } = createApp({ name: "Test", models });

// The validator reads its schemas from disk, so this runs in Node rather than on workerd.
test.each([null, { role: "author", scopes: [] }, { role: "admin", scopes: [] }])(
  "the document for %j passes a public validator",
  async (user) => {
    const db = new Database({ models: registry, caller: { user } });
    const document = await endpoints["/_openapi"].GET({ db, appName: "Test" }).json();
    expect(await new Validator().validate(document)).toEqual({ valid: true });
    expect("/order%20lines%2F%C3%BC" in document.paths).toBe(user?.role === "admin");
  },
);

test("it lists every route but those of passkeys, which only the sign-in page uses", async () => {
  const db = new Database({ models: registry, caller: { user: null } });
  const { paths } = await endpoints["/_openapi"].GET({ db, appName: "Test" }).json();
  const own = Object.entries(endpoints).filter(([path]) => /^\/_(?!actions|passkeys)/.test(path));
  const isListed = (path, method) => paths[path.replace(/:(\w+)/g, "{$1}")]?.[method.toLowerCase()];
  expect(
    own.filter(([path, methods]) => !Object.keys(methods).every((method) => isListed(path, method))),
  ).toEqual([]);
});
