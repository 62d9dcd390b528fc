// Enough TOML to see what a wrangler.toml holds. Escapes stay as written, and numbers and dates stay text.
import { Refusal } from "./errors.mjs";

/** @typedef {{ [key: string]: unknown }} Table */

const TOKEN = /#.*|"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|[\w:+-]+|\S/g;

/**
 * @param {unknown} value
 * @returns {value is Table}
 */
export function isTable(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * The table at `path`, made if need be. Of an array of tables, a path means the last.
 * @param {Table} table
 * @param {string[]} path
 * @returns {Table}
 */
function descend(table, [key, ...rest]) {
  if (key === undefined) return table;
  const child = [(table[key] ??= {})].flat().at(-1);
  if (!isTable(child)) throw new Refusal(`"${key}" is both a value and a table`);
  return descend(child, rest);
}

/**
 * @param {string} text
 * @returns {Table}
 */
export function parseToml(text) {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith("#"));
  /** @param {string} token */
  const take = (token) => tokens[0] === token && Boolean(tokens.shift());
  /** @param {string} token */
  const expect = (token) => {
    if (!take(token)) throw new Refusal(`${token} is missing before ${tokens[0] ?? "the end"}`);
  };

  /** A dotted key, or a string or a number, which have the same shape. */
  function words() {
    const parts = [];
    do {
      const token = tokens.shift();
      if (token === undefined) throw new Refusal("it ends too soon");
      parts.push(token.replace(/^("""|'''|"|')([^]*)\1$/, "$2"));
    } while (take("."));
    return parts;
  }

  /** @returns {unknown} */
  function value() {
    if (take("[")) {
      const items = [];
      for (; !take("]"); take(",")) items.push(value());
      return items;
    }
    if (take("{")) {
      const table = {};
      for (; !take("}"); take(",")) assign(table);
      return table;
    }
    return take("true") || (take("false") ? false : words().join("."));
  }

  /** @param {Table} table */
  function assign(table) {
    const path = words();
    expect("=");
    descend(table, path.slice(0, -1))[path.at(-1) ?? ""] = value();
  }

  /** @type {Table} */
  const root = {};
  let current = root;
  while (tokens.length > 0) {
    if (!take("[")) {
      assign(current);
      continue;
    }
    const isArray = take("[");
    const path = words();
    if (isArray) {
      const [parent, key] = [descend(root, path.slice(0, -1)), path.at(-1) ?? ""];
      parent[key] = [parent[key] ?? [], {}].flat();
      expect("]");
    }
    expect("]");
    current = descend(root, path);
  }
  return root;
}
