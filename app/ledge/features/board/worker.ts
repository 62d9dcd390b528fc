export { boardLayout } from "./load-board.ts";
