export { handleError, renderPage } from "./render-page.server.tsx";
