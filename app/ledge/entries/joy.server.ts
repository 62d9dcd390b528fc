export { handleError, renderPage } from "../ui/components/render-page.server.tsx";
