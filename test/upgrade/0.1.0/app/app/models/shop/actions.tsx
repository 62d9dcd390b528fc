import { text } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { notify } from "#ledge/audience/server";
import { compose, op } from "#ledge/data";
import { sendMail } from "#ledge/mail/server";
import { LedgeError, v } from "#ledge/schema";
import { ShippedMail } from "./mail.tsx";
import { memos, orders } from "./tables.ts";

export const shipOrder = createAction({
  name: "shipOrder",
  label: "Ship it",
  table: orders,
  verb: "ship",
  when: { shipped: false },
  refusal: "This order has left already.",
  confirm: "Ship this order?",
  success: "Shipped.",
  input: { carrier: v(text().notNull(), { maxLength: 40 }) },
  run({ row, input, origin }) {
    if (input.carrier === "Nobody")
      throw new LedgeError(422, "Choose a carrier.", { errors: { carrier: "Not this one." } });
    const to = { userId: row.ownerId ?? "" };
    return compose(
      op.update(orders, row._key, { shipped: true, carrier: input.carrier }),
      sendMail({
        to,
        subject: `Shipped: ${row.code}`,
        react: <ShippedMail carrier={input.carrier} href={`${origin}/desk`} />,
      }),
      notify({ to, title: `Shipped: ${row.code}`, href: "/desk" }),
    );
  },
});

export const countOrders = createAction({
  name: "countOrders",
  table: memos,
  verb: "create",
  onRow: false,
  danger: true,
  async run({ db }) {
    const count = await db.count(orders, {});
    return { operations: op.create(memos, { text: `${count} orders` }), result: { count } };
  },
});
