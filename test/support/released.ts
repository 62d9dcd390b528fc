import { RELEASES } from "../../scripts/trial/upgrade/releases.ts";

const lists = import.meta.glob("../upgrade/*/surface.json", { eager: true, import: "default" });

/** What each release exported, served and accepted. */
export const SURFACES = RELEASES.map(({ version, surface }) => ({
  version,
  ...lists[surface.replace(/^test/, "..")],
}));
