import { type RouteConfigEntry } from "@react-router/dev/routes";
import { kitFile } from "./kit-folder.ts";

/** Ids keep the spelling of the first release, wherever the files are. */
function index(file: string): RouteConfigEntry {
  return { index: true, file: kitFile(file), id: `ledge/admin/routes/${/([\w-]+)\.tsx?$/.exec(file)?.[1]}` };
}

function route(path: string, file: string, more?: RouteConfigEntry[] | { id: string }): RouteConfigEntry {
  return { ...index(file), index: undefined, path, ...(Array.isArray(more) ? { children: more } : more) };
}

/** Sign-in, stored forms and the panel, for `app/routes.ts`. */
export function ledgeRoutes(): RouteConfigEntry[] {
  const isDevServer = process.env.NODE_ENV !== "production";
  return [
    // An index route of the owner's, listed before these, takes its place.
    index("ui/panel/routes/home.ts"),
    route("login", "ui/panel/routes/login.tsx"),
    route("login/confirm", "ui/panel/routes/confirm.tsx"),
    route("f/:slug", "features/stored-forms/screens/form.tsx"),
    route("logout", "ui/panel/routes/logout.ts"),
    route("admin/_/view-as", "ui/panel/routes/view-as.ts"),
    route("admin/_/scheme", "ui/panel/routes/scheme.ts"),
    route("admin", "ui/panel/routes/panel.tsx", [
      index("ui/panel/routes/overview.tsx"),
      route("_/account", "ui/panel/routes/account.tsx"),
      route("_/files/*", "features/files/screens/files.tsx"),
      route("_/workflows", "features/workflows/screens/workflows.tsx"),
      route("_/forms", "features/stored-forms/screens/forms.tsx"),
      route("_/forms/new", "features/stored-forms/screens/form-builder.tsx", { id: "ledge/new-form" }),
      route("_/forms/:slug/edit", "features/stored-forms/screens/form-builder.tsx"),
      route("_/import/:table", "features/import-export/screens/import.tsx"),
      route("_/mail", "ui/panel/routes/outbox.tsx"),
      route("_/trash/:table", "ui/panel/routes/trash.tsx"),
      route("_/permissions", "ui/panel/routes/permissions.tsx"),
      route(":table", "ui/panel/routes/list.tsx", [
        route("new", "ui/panel/routes/create.tsx"),
        route(":key", "ui/panel/routes/record.tsx", [
          route("delete", "ui/panel/routes/delete.tsx"),
          route("history", "ui/panel/routes/history.tsx"),
        ]),
      ]),
    ]),
    ...(isDevServer ? [route("dev/mail", "ui/panel/routes/dev-mail.tsx")] : []),
  ];
}
