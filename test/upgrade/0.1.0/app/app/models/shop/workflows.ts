import { integer } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { op } from "#ledge/data";
import {
  defineWorkflow,
  startWorkflow,
  type StepOptions,
  type Steps,
  workflowRegistry,
} from "#ledge/jobs/server";
import { shipOrder } from "./actions.tsx";
import { memos, orders } from "./tables.ts";

const PATIENT: StepOptions = { retries: 2, delay: "1 second", backoff: "constant", timeout: "2 minutes" };

/** Sleeps until a memo says that the order is paid, so that whoever writes the memo decides when the run can end. */
async function awaitPayment(step: Steps, orderId: number): Promise<void> {
  for (let round = 1; ; round++) {
    // oxlint-disable-next-line no-await-in-loop -- each round follows the last
    await step.sleep(`Wait ${round}`, "5 seconds");
    // oxlint-disable-next-line no-await-in-loop -- each round follows the last
    const isPaid = await step.run(`Look ${round}`, async ({ db }) => ({
      result: (await db.first(memos, { filter: { text: `Paid ${orderId}` } })) !== null,
    }));
    if (isPaid) return;
  }
}

export const shipOncePaid = defineWorkflow({
  name: "shipOncePaid",
  label: "Ship once paid",
  role: "editor",
  input: {
    orderId: integer()
      .notNull()
      .references(() => orders.id),
  },
  ...PATIENT,
  async run({ input, step }) {
    const ticket = await step.run("Draw a ticket", () => {
      const result = crypto.randomUUID();
      return { operations: op.create(memos, { text: `Ticket ${result}` }), result, progress: 0.5 };
    });
    await awaitPayment(step, input.orderId);
    await step.action("Ship", shipOrder, { key: input.orderId, carrier: "Night van" }, PATIENT);
    return { ticket };
  },
});

export const yearlyReview = defineWorkflow({
  name: "yearlyReview",
  role: "editor",
  async run({ step }) {
    await step.sleep("Wait for the review", "300 days");
    await step.run("Review", () => op.create(memos, { text: "Reviewed" }));
  },
});

export const thankForFeedback = defineWorkflow({
  name: "thankForFeedback",
  role: "editor",
  internal: true,
  run: ({ step }) => step.run("Thank", () => op.create(memos, { text: "Feedback arrived" })),
});

export const leapDay = defineWorkflow({
  name: "leapDay",
  role: "admin",
  scope: "billing",
  schedule: "0 0 29 2 *",
  run: ({ runId }) => Promise.resolve({ runId }),
});

export const shipLater = createAction({
  name: "shipLater",
  table: orders,
  verb: "ship",
  run({ row, ...ledge }) {
    const start = startWorkflow(ledge, shipOncePaid, { orderId: row.id }, { title: `Ship ${row.code}` });
    return { operations: start, result: start.runId };
  },
});

export const planReview = createAction({
  name: "planReview",
  table: memos,
  verb: "create",
  onRow: false,
  run(ledge) {
    const start = workflowRegistry(yearlyReview).start(ledge, "yearlyReview", {});
    return { operations: start, result: start.runId };
  },
});
