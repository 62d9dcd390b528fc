import { integer } from "drizzle-orm/sqlite-core";
import { createAction } from "#ledge/actions/server";
import { defineWorkflow, startWorkflow } from "#ledge/jobs/server";
import { LedgeError, v } from "#ledge/schema";
import { publishPost } from "./actions.tsx";
import { posts } from "./tables.ts";

const at = v(integer({ mode: "timestamp" }).notNull(), { label: "Publish at" });

export const publishLater = defineWorkflow({
  name: "publishLater",
  role: "editor",
  input: {
    postId: integer()
      .notNull()
      .references(() => posts.id),
    at,
  },
  async run({ input, step }) {
    await step.sleepUntil("Wait", input.at);
    // By now it may be published, or deleted.
    const isWaiting = await step.run("See that it is still a draft", async ({ db }) => ({
      result: (await db.first(posts, { filter: { id: input.postId, published: false } })) !== null,
    }));
    if (isWaiting) await step.action("Publish", publishPost, { key: input.postId });
    return { published: isWaiting };
  },
});

export const schedulePost = createAction({
  name: "schedulePost",
  label: "Schedule",
  table: posts,
  verb: "publish",
  when: { published: false },
  refusal: "This post is already published.",
  input: { at },
  success: "Scheduled. You can cancel it under Workflows.",
  run({ row, input, ...ledge }) {
    if (Date.parse(input.at) < Date.now())
      throw new LedgeError(422, "That time has passed.", { errors: { at: "Choose a time in the future." } });
    return startWorkflow(
      ledge,
      publishLater,
      { postId: row.id, at: input.at },
      { title: `Publish “${row.title}”` },
    );
  },
});
