import { defineWidget } from "#ledge/workspace";
import { comments } from "./comments/table.ts";
import { posts } from "./tables.ts";

export const draftsWidget = defineWidget({
  type: "count",
  title: "Drafts",
  table: posts,
  query: { filter: { published: false } },
});

export const publishedWidget = defineWidget({
  type: "chart",
  title: "Published this week",
  table: posts,
  chart: "figure",
  by: "publishedAt:week",
});

export const commentsWidget = defineWidget({
  type: "list",
  title: "Newest comments",
  table: comments,
  query: { limit: 3 },
});

export const writingWidget = defineWidget({
  type: "chart",
  title: "Posts begun in the last 30 days",
  table: posts,
  query: { filter: { createdAt: { within: "last_30_days" } } },
  chart: "stacked",
  by: ["createdAt:day", "authorId"],
  wide: true,
});

export const categoriesWidget = defineWidget({
  type: "chart",
  title: "Posts by category",
  table: posts,
  by: "categoryId",
});
