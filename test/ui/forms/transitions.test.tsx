import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { renderToString } from "react-dom/server";
import { createRoutesStub } from "react-router";
import { expect, test } from "vitest";
import { createAutoForm, createFormPlugin } from "#ledge/forms";
import { introspectTable, v } from "#ledge/schema";
import { withStagedValue } from "../../../app/ledge/ui/panel/record/staged-transitions.ts";

const AutoForm = createAutoForm(createFormPlugin({}));
const orders = introspectTable(
  sqliteTable("orders", {
    id: integer().primaryKey(),
    status: v(text({ enum: ["open", "packed", "sent"] }), { labels: { sent: "On its way" } }),
  }),
);
const status = { ...orders.fields[1], transitions: { open: ["packed"], packed: ["sent", "open"] } };
const ALL = ["None", "Open", "Packed", "On its way"];

/** The options in the HTML that the server sends. */
function offered(props, field = status) {
  const Component = () => <AutoForm table={{ ...orders, fields: [field] }} onSubmit={() => {}} {...props} />;
  const Page = createRoutesStub([{ path: "/", Component }]);
  return [...renderToString(<Page />).matchAll(/<option[^>]*>([^<]*)/g)].map(([, label]) => label);
}

test.each([
  ["open", ["Open", "Packed"]],
  ["packed", ["Open", "Packed", "On its way"]],
  ["sent", ["On its way"]],
  ["constructor", ["constructor"]],
  [null, ALL],
])("a record that holds %s is offered %j", (held, expected) => {
  expect(offered({ data: { _key: "1", status: held } })).toEqual(expected);
});

test("a new record is offered every value, also when it starts from one", () => {
  expect(offered({ mode: "create" })).toEqual(ALL);
  expect(offered({ mode: "create", data: { status: "sent" } })).toEqual(ALL);
});

test.each([
  ["open", ["Open", "Packed"]],
  [null, ALL],
])("a related row that holds %s is offered the same after a change is staged", (held, expected) => {
  const field = withStagedValue(status, { status: held }, { status: "packed" });
  expect(offered({ data: { _key: "1", status: "packed" } }, field)).toEqual(expected);
});
