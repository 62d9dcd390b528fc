import { type LinksFunction, Outlet } from "react-router";
import { viewerLoader } from "#ledge/client/server";

export { Document as Layout, ErrorPage as ErrorBoundary } from "#ledge/joy";

export const loader = viewerLoader;

export const links: LinksFunction = () => [{ rel: "icon", href: "/favicon.svg" }];

export default Outlet;
