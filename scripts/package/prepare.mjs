// npm's `prepare` script: the only one that runs both for `npm pack` and for an install from git.
import { resolve } from "node:path";
import { ledgeRoot } from "../../cli/create/package.mjs";
import { buildPackage } from "./build.mjs";

// It also runs when the checkout installs its own dependencies, which needs no package.
const { npm_command: command = "", npm_config_local_prefix: project = "" } = process.env;
const isOwnInstall = ["ci", "install"].includes(command) && resolve(project) === resolve(ledgeRoot);
if (!isOwnInstall) await buildPackage();
