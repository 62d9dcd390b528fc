import type { ReactElement } from "react";
import { useLoaderData } from "react-router";
import { useLiveLoader } from "../../../ui/client/use-live.ts";
import { requireUser } from "../../../core/http/route.ts";
import { FilesScreen } from "./files-screen.tsx";
import { loadListing } from "./listing.server.ts";
import type { Listing } from "./places.ts";
import { inPanel } from "../../../ui/panel/panel-route.server.ts";

export { ScreenError as ErrorBoundary } from "../../../ui/panel/shell/panel-error.tsx";

export const loader = inPanel((args) =>
  loadListing(args, requireUser(args), args.params["*"] ?? "", args.url.searchParams.get("q") ?? ""),
);

export default function Files(): ReactElement {
  const listing: Listing = useLoaderData();
  useLiveLoader("ledge_files");
  return <FilesScreen listing={listing} />;
}
