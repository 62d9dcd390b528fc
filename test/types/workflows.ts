import { integer } from "drizzle-orm/sqlite-core";
import { expectTypeOf } from "vitest";
import type { Ledge } from "#ledge/context/server";
import { defineWorkflow, startWorkflow, workflowRegistry } from "#ledge/jobs/server";

declare const ledge: Ledge;

const remind = defineWorkflow({
  name: "remind",
  role: "editor",
  input: { days: integer().notNull() },
  async run({ input, step }) {
    expectTypeOf(input.days).toEqualTypeOf<number>();
    expectTypeOf(await step.run("Count", () => ({ result: [1] }))).toEqualTypeOf<number[]>();
  },
});
const workflows = workflowRegistry(
  remind,
  defineWorkflow({ name: "tidy", role: "admin", run: async () => {} }),
);

workflows.start(ledge, "tidy", {});

workflows.start(ledge, "remind", { days: 3 });
// @ts-expect-error -- no such workflow
workflows.start(ledge, "forget", { days: 3 });
// @ts-expect-error -- not a number
workflows.start(ledge, "remind", { days: "three" });
// @ts-expect-error -- no such input
startWorkflow(ledge, remind, { weeks: 3 });
