#!/usr/bin/env node
// The `ledge` command of a checkout, and of the tarball that `npm pack` makes of one. Both keep the package in dist/.
import { existsSync } from "node:fs";

/** @param {string} path */
const fromRoot = (path) => new URL(`../../${path}`, import.meta.url);

if (existsSync(fromRoot("scripts/package"))) {
  const { main } = await import("../../cli/create/main.mjs");
  const { buildPackage } = await import("../package/build.mjs");
  await main(buildPackage);
} else if (existsSync(fromRoot("dist"))) {
  await import(fromRoot("dist/cli/create/ledge.mjs").href);
} else {
  console.error(
    "This copy of Ledge is not compiled, because it was packed with npm's scripts turned off.\n" +
      "Pack or install it again without --ignore-scripts.",
  );
  process.exitCode = 1;
}
