export { ledgeRoutes } from "../worker/routes.ts";
