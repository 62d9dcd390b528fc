import { allEndpoints } from "../../app/ledge/core/api/registry.ts";
import { createApp } from "../../app/ledge/worker/app.ts";

/** The methods of each path of the kit's API, such as `{ "/_meta": ["GET"] }`, in the order that they are matched. */
export function kitEndpoints() {
  const endpoints = createApp({ name: "Test", models: {} }).registry.get(allEndpoints);
  const paths = {};
  for (const { parts, options } of endpoints.filter((one) => one.options.prefix === "/api/v1"))
    (paths[parts.join("/").slice("/api/v1".length)] ??= []).push(options.method);
  return paths;
}
