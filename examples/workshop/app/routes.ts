import type { RouteConfig } from "@react-router/dev/routes";
import { ledgeRoutes } from "#ledge/admin";

// List your own pages before the kit's. Until one of them is an index route, / leads to the panel.
export default [...ledgeRoutes()] satisfies RouteConfig;
