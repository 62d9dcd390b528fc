import { permittedActions } from "../../core/actions/registry.ts";
import { readUserContext } from "../../features/user-context/user-context.ts";
import { readCookie } from "../../core/http/cookies.ts";
import { withLedge } from "../../core/http/route.ts";
import { SCHEME_COOKIE, type Viewer } from "./viewer.ts";

/** The root route's loader. Its one read shares the round trip of the page's own. */
export const viewerLoader = withLedge(async ({ db, user, appName, request, kit }): Promise<Viewer> => {
  const scheme = readCookie(request, SCHEME_COOKIE);
  return {
    appName,
    logId: kit.logId,
    user,
    impersonator: db.context.caller.impersonator,
    zone: db.context.zone,
    scheme: scheme === "light" || scheme === "dark" ? scheme : undefined,
    tables: db.tables().map(({ name, label, singular, group, unlisted, can }) => ({
      name,
      label,
      singular,
      group,
      unlisted,
      verbs: Object.keys(can).filter((verb) => can[verb]),
    })),
    actions: permittedActions(db.context),
    context: await readUserContext({ db }),
  };
});
