import type { ShouldRevalidateFunction } from "react-router";
import { runPostedAction } from "../../../core/actions/serve-actions.ts";
import { ListScreen } from "../list/list-screen.tsx";
import { loadList } from "../list/list.server.ts";
import { inPanel, inPanelOptimistically } from "../panel-route.server.ts";
import { withParams } from "../urls.ts";

export { ScreenError as ErrorBoundary } from "../shell/panel-error.tsx";

export const loader = inPanelOptimistically(loadList);

export const action = inPanel(runPostedAction);

/** Opening and closing a card leaves the list as it is. */
export const shouldRevalidate: ShouldRevalidateFunction = ({
  currentUrl,
  nextUrl,
  currentParams,
  nextParams,
  defaultShouldRevalidate,
}) => {
  const isSameList =
    currentParams.table === nextParams.table && withParams(currentUrl.search) === withParams(nextUrl.search);
  return isSameList && currentUrl.pathname !== nextUrl.pathname ? false : defaultShouldRevalidate;
};

export default ListScreen;
