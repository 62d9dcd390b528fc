import { index, layout, route, type RouteConfig } from "@react-router/dev/routes";
import { ledgeRoutes } from "#ledge/admin";

export default [
  // The example blog.
  layout("routes/blog/layout.tsx", [
    index("routes/blog/home.tsx"),
    route("posts/:slug", "routes/blog/post.tsx"),
  ]),
  ...ledgeRoutes(),
] satisfies RouteConfig;
