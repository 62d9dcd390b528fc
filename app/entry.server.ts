export { handleError, renderPage as default } from "#ledge/joy/server";
