import { route, type RouteConfig } from "@react-router/dev/routes";
import { ledgeRoutes } from "#ledge/admin";

const kit = ledgeRoutes();
kit.find(({ path }) => path === "admin")?.children?.push(route("_/report", "routes/report.tsx"));

export default [
  route("desk", "routes/desk.tsx"),
  route("join", "routes/join.tsx"),
  route("showroom", "routes/showroom.tsx"),
  route("receipt", "routes/receipt.ts"),
  route("exports", "routes/exports.ts"),
  ...kit,
] satisfies RouteConfig;
