export { defineWidget } from "./define-widget.ts";
