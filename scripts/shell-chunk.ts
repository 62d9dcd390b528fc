import type { Rolldown } from "vite";

type Graph = Pick<Rolldown.ChunkingContext, "getModuleInfo">;

const STARTS = /\/app\/ledge\/(joy\/(document|error-page)|admin\/routes\/(panel|list))\.tsx$/;

/** Whether the panel's list imports a module of the kit, through other modules of the kit. */
function isInShell(id: string, graph: Graph, seen = new Set<string>()): boolean {
  if (STARTS.test(id)) return true;
  if (seen.has(id) || !id.includes("/app/ledge/") || id.endsWith("/index.ts")) return false;
  seen.add(id);
  return graph.getModuleInfo(id)?.importers.some((importer) => isInShell(importer, graph, seen)) ?? false;
}

/** Whether a module of the panel would otherwise get a tiny file of its own, because other screens import it too. */
function isSharedHelper(id: string, graph: Graph): boolean {
  const importers = graph.getModuleInfo(id)?.importers ?? [];
  return /\.tsx?$/.test(id) && !STARTS.test(id) && importers.some((importer) => !isInShell(importer, graph));
}

/** What every screen of the panel needs, as one file. As dozens of small ones it compresses worse and arrives later. */
export const shellChunk: Rolldown.CodeSplittingGroup = {
  name: (id, graph) =>
    isInShell(id, graph) && (!id.includes("/admin/") || isSharedHelper(id, graph)) ? "shell" : null,
};
