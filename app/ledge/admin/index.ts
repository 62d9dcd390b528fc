export { ledgeRoutes } from "./route-config.ts";
