import { matchRoutes } from "react-router";
import { expect, test } from "vitest";
import { kitEndpoints } from "../../support/endpoints.ts";
import { readManifest } from "../../../scripts/bench/sizes.ts";
import { ACCESS_CASES } from "../../support/access-cases.ts";

// A new route fails here until test/support/access-cases.ts says who may use it.

const endpoints = kitEndpoints();

const casesOf = (method) =>
  ACCESS_CASES.filter(([own]) => own === method).map(([, path]) => path.replace(/\?.*/, ""));

test("each method of each path of the API has an access case", () => {
  const patterns = Object.keys(endpoints);
  const routeOf = (path) =>
    patterns.find((pattern) => new RegExp(`^${pattern.replace(/:\w+/g, "[^/]+")}$`).test(`/${path}`));
  const all = patterns.flatMap((pattern) => endpoints[pattern].map((method) => [method, pattern]));
  expect(all.length).toBeGreaterThan(30);
  expect(
    all.filter(([method, pattern]) => !casesOf(method.toLowerCase()).map(routeOf).includes(pattern)),
  ).toEqual([]);
});

test("each page's loader and action has an access case", () => {
  const { routes } = readManifest(".");
  const treeUnder = (parent) =>
    Object.values(routes)
      .filter(({ parentId }) => parentId === parent)
      .map((route) => (route.index ? route : { ...route, children: treeUnder(route.id) }));
  const reached = (method, pick) =>
    casesOf(method).flatMap((path) =>
      pick(matchRoutes(treeUnder(undefined), path) ?? []).map(({ route }) => route.id),
    );
  const [loaded, posted] = [reached("page", (all) => all), reached("submit", (all) => all.slice(-1))];
  // The blog's start page takes the place of the kit's.
  const open = Object.values(routes).filter(({ id }) => id !== "ledge/admin/routes/home");
  expect(open.filter(({ id, hasLoader }) => hasLoader && !loaded.includes(id)).map(({ id }) => id)).toEqual(
    [],
  );
  expect(open.filter(({ id, hasAction }) => hasAction && !posted.includes(id)).map(({ id }) => id)).toEqual(
    [],
  );
});
