export { watchConsole } from "#ledge/testing";
