import { posix } from "node:path";
import { Refusal } from "../../cli/create/errors.mjs";

const EAGER_GLOB = /import\.meta\.glob\(\s*"([\w./*-]+)",\s*\{\s*eager: true,?\s*\},?\s*\)/g;

/**
 * Replaces each `import.meta.glob` in a compiled module with imports, since Node loads some modules without Vite.
 * Every line keeps its number, so the source map still fits.
 * @param {string} path
 * @param {string} code
 * @param {string[]} sourcePaths
 */
export function expandGlobs(path, code, sourcePaths) {
  const folder = posix.dirname(path);
  /** @type {string[]} */
  const imports = [];
  const expanded = code.replace(EAGER_GLOB, (call, pattern) => {
    const glob = posix.join(folder, pattern);
    const matcher = new RegExp(`^${glob.replaceAll(".", "\\.").replaceAll("*", "[^/]*")}$`);
    const properties = sourcePaths
      .filter((source) => matcher.test(source))
      .map((source) => {
        const key = posix.relative(folder, source).replace(/^(?!\.\.\/)/, "./");
        const name = `globbed${imports.length}`;
        imports.push(`import * as ${name} from "${key.replace(/\.tsx?$/, ".js")}";\n`);
        return `"${key}": ${name}`;
      });
    return `({ ${properties.join(", ")} })${call.replace(/.+/g, "")}`;
  });
  if (/^(?!\s*(\/?\*|\/\/)).*import\.meta\.glob\(/m.test(expanded) || /import\.meta\.glob\(.*\*\*/.test(code))
    throw new Refusal(
      `${path}: the package takes import.meta.glob only with one pattern of * and { eager: true }.`,
    );
  return expanded.replace(/^(?=\/\/# sourceMappingURL=)/m, () => imports.join(""));
}
