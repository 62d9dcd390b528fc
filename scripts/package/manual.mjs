import { posix } from "node:path";
import { textOf } from "../../cli/create/files.mjs";

/** @import { Files } from "../../cli/create/files.mjs" */

/**
 * A page of the manual as it is true of an app: without the paragraphs about commands that only Ledge's
 * repository has, and without links to files that stay there.
 * @param {Files} files The package's.
 * @param {string} path
 * @param {string[]} missingCommands
 */
export function fitPage(files, path, missingCommands) {
  /** @param {string} block */
  const applies = (block) =>
    /^([|#-]|```)/.test(block) || !missingCommands.some((command) => block.includes(`\`npm run ${command}`));
  /** @param {string} target */
  const exists = (target) => {
    const linked = posix.join(posix.dirname(path), target).replace(/\/$/, "");
    return [...files.keys()].some((each) => each === linked || each.startsWith(`${linked}/`));
  };
  const sections = textOf(files, path)
    .trimEnd()
    .split(/\n\n(?=## )/)
    .map((section) => section.split("\n\n").filter(applies))
    .filter((blocks, index) => index === 0 || blocks.length > 1);
  return `${sections.flat().join("\n\n")}\n`.replace(
    /\[([^\]\n]+)\]\(([\w./-]+\.\w+|[\w./-]+\/)(#[\w-]*)?\)/g,
    (link, text, target) => (exists(target) ? link : text),
  );
}
