import type { ReactElement } from "react";
import { renderToReadableStream, renderToString } from "react-dom/server";
import type { EntryContext } from "react-router";

type Page = (context: EntryContext) => ReactElement;

/** How React marks a part that it could not finish. */
const UNFINISHED = "<!--$!-->";

/** Undefined if some part must wait, or fails. */
function renderAtOnce(page: ReactElement): string | undefined {
  try {
    const html = renderToString(page);
    return html.includes(UNFINISHED) ? undefined : html;
  } catch {
    return undefined;
  }
}

/** What React Router writes to hand the loaders' data to the browser. It cannot do so without waiting. */
async function handoffScript(
  { serverHandoffStream, renderMeta }: EntryContext,
  nonce: string,
): Promise<string> {
  if (!serverHandoffStream || !renderMeta?.didRenderScripts) return "";
  const data = JSON.stringify(await new Response(serverHandoffStream).text()).replaceAll("<", "\\u003c");
  const controller = "window.__reactRouterContext.streamController";
  return `<script nonce="${nonce}">${controller}.enqueue(${data});${controller}.close();</script>`;
}

/** A whole document. React's stream encodes each of a list's thousands of pieces apart, so it is only for pages that wait. */
export async function renderHtml(
  page: Page,
  context: EntryContext,
  nonce: string,
  onError: (error: unknown) => string,
): Promise<string> {
  const html = renderAtOnce(page({ ...context, serverHandoffStream: undefined }));
  const end = html?.lastIndexOf("</body>") ?? -1;
  if (html && end >= 0)
    return `<!DOCTYPE html>${html.slice(0, end)}${await handoffScript(context, nonce)}${html.slice(end)}`;
  // React would otherwise move large parts into place by script, and the page must work without.
  const stream = await renderToReadableStream(page(context), {
    nonce,
    progressiveChunkSize: Infinity,
    onError,
  });
  await stream.allReady;
  return new Response(stream).text();
}
