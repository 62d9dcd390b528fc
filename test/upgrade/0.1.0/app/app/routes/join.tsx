import type { ReactElement } from "react";
import { redirect } from "react-router";
import { handleForm, withLedge } from "#ledge/context/server";
import { op } from "#ledge/data";
import { AutoForm } from "#ledge/joy";
import { introspectTable } from "#ledge/schema";
import { memos } from "../models/shop/tables.ts";

export const action = withLedge((args) =>
  handleForm(args, { fields: introspectTable(memos).fields, mode: "create" }, async ({ values }) => {
    await args.db.commit(op.create("memos", values));
    return redirect("/desk", 303);
  }),
);

export default function Join(): ReactElement {
  return <AutoForm table={memos} mode="create" exclude={["customerId"]} submitLabel="Leave a memo" />;
}
