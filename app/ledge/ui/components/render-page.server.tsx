import createCache from "@emotion/cache";
import { CacheProvider } from "@emotion/react";
import type { ReactElement } from "react";
import {
  type EntryContext,
  type HandleErrorFunction,
  isRouteErrorResponse,
  type RouterContextProvider,
  ServerRouter,
} from "react-router";
import { appConfig } from "../../core/config/app-config.ts";
import { logError } from "../../core/http/log-error.ts";
import { ledgeContext } from "../../core/http/route.ts";
import { renderHtml } from "./render-html.server.ts";
import { themeCss } from "./theme-css.server.ts";

// Worked out once, where Joy's own provider would on every request.
const THEME_CSS = themeCss(appConfig.brand);

/** React Router's server entry: renders a whole page, with the styles that it used in its head. */
export async function renderPage(
  request: Request,
  status: number,
  headers: Headers,
  context: EntryContext,
  loadContext: RouterContextProvider,
): Promise<Response> {
  const { nonce, kit } = loadContext.get(ledgeContext);
  const cache = createCache({ key: "css" });
  cache.compat = true;
  const page = (of: EntryContext): ReactElement => (
    <CacheProvider value={cache}>
      <ServerRouter context={of} url={request.url} nonce={nonce} />
    </CacheProvider>
  );
  const html = await renderHtml(page, context, nonce, (error) => logError(error, "rendering", kit.logId));
  const rules = Object.values(cache.inserted).filter((rule) => typeof rule === "string");
  const styles = `<style>${THEME_CSS}</style><style data-emotion="css ${Object.keys(cache.inserted).join(" ")}">${rules.join("")}</style>`;
  headers.set("content-type", "text/html; charset=utf-8");
  return new Response(
    html.replace("</head>", () => `${styles}</head>`),
    { status, headers },
  );
}

/** Logs what loaders and actions throw unexpectedly. A mistyped address is not worth a line. */
export const handleError: HandleErrorFunction = (error, { request, context }) => {
  if (!request.signal.aborted && !isRouteErrorResponse(error))
    logError(error, "page", context.get(ledgeContext).kit.logId);
};
