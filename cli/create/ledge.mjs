#!/usr/bin/env node
// The package's `ledge` command. It runs before anything is installed, so this folder is plain JavaScript for Node 20.
import { main } from "./main.mjs";
import { ledgeRoot } from "./package.mjs";

await main(async () => ledgeRoot);
