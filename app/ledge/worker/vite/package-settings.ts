import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";
import { KIT_FOLDER } from "../kit-folder.ts";

interface Manifest {
  dependencies: Record<string, string>;
  peerDependencies: Record<string, string>;
}

const BARE_IMPORT = /(?:\bfrom |\bimport\()"((@[\w-]+\/[\w.-]+|\w[\w.-]*)(?:\/[^"]+)?)"/g;
const VERSION_QUERY = /\?v=\w+$/;

/** The modules of other packages that the kit imports, as `optimizeDeps.include` spells them. */
function importedModules({ dependencies, peerDependencies }: Manifest): string[] {
  const modules = new Set<string>();
  for (const file of globSync("**/*.js", { cwd: KIT_FOLDER })) {
    for (const [, id = "", name = ""] of readFileSync(KIT_FOLDER + file, "utf8").matchAll(BARE_IMPORT)) {
      if (name in peerDependencies) modules.add(id);
      else if (name in dependencies) modules.add(`ledge > ${id}`);
    }
  }
  return [...modules].toSorted();
}

/** Has Vite compile the kit with the app, as if it were the app's source, and pre-bundle only what the kit imports. */
function compileWithApp(): Plugin {
  const manifest: Manifest = JSON.parse(readFileSync(join(KIT_FOLDER, "../../package.json"), "utf8"));
  let include: string[] | undefined;
  return {
    name: "ledge:package",
    config: () => ({ resolve: { dedupe: Object.keys(manifest.peerDependencies) } }),
    configEnvironment: (_name, _options, { command }) => ({
      resolve: { noExternal: ["ledge"] },
      optimizeDeps: {
        exclude: ["ledge", "#ledge"],
        // Vite does not discover what a package imports, and would serve it unbundled.
        include: command === "serve" ? (include ??= importedModules(manifest)) : [],
      },
    }),
  };
}

/**
 * The dev server adds `?v=` to files in node_modules. React Router would then not recognise the kit's routes, and the
 * browser would keep the kit's modules for ever, although `app/ledge.config.ts` changes some of them.
 */
const withoutVersionQuery: Plugin = {
  name: "ledge:package-urls",
  apply: "serve",
  enforce: "pre",
  resolveId: {
    filter: { id: /^\.|^#?ledge\/|\/node_modules\/ledge\// },
    async handler(id, importer, options) {
      if (id.startsWith(".") && !id.includes("/ledge/") && !importer?.startsWith(KIT_FOLDER)) return null;
      const found = await this.resolve(id, importer, options);
      return found?.id.startsWith(KIT_FOLDER) ? { ...found, id: found.id.replace(VERSION_QUERY, "") } : found;
    },
  },
};

/** What Vite needs to know when the kit is an installed package. In Ledge's own repository that is nothing. */
export function packageSettings(): Plugin[] {
  return KIT_FOLDER.includes("/node_modules/") ? [compileWithApp(), withoutVersionQuery] : [];
}
