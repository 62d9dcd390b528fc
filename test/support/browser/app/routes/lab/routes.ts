import { route } from "@react-router/dev/routes";

export const labRoutes = [
  route("lab", "routes/lab/layout.tsx", [
    route(":plugin/auto/:example", "routes/lab/auto-form.tsx"),
    route(":plugin/entity/:key?", "routes/lab/entity-form.tsx"),
    route(":plugin/primitives/:example", "routes/lab/primitives.tsx"),
    route("resources", "routes/lab/resources.tsx"),
    route("tables/:source", "routes/lab/tables.tsx"),
    route("context", "routes/lab/context.tsx"),
    route("cards", "routes/lab/cards.tsx"),
    route("actions/:key", "routes/lab/actions.tsx"),
  ]),
];
