import { Refusal } from "./errors.mjs";

// Cloudflare allows 63 characters, and the names of buckets and Workflows add to the app's.
const LONGEST = 40;

/**
 * Accepts only a name that suits npm, Workers, D1, R2 and Workflows alike.
 * @param {string} name
 */
export function requireUsableName(name) {
  if (/^[a-z]([a-z0-9-]*[a-z0-9])?$/.test(name) && name.length <= LONGEST) return;
  const words = name.toLowerCase().match(/[a-z][a-z0-9]*/g) ?? ["my", "app"];
  const suggestion = words.join("-").slice(0, LONGEST).replace(/-$/, "");
  throw new Refusal(
    `"${name}" cannot name an app. A name has at most ${LONGEST} lower-case letters, digits and dashes, ` +
      `starts with a letter and does not end with a dash.\nTry --name ${suggestion}`,
  );
}

/**
 * The name as the panel and mail show it: my-shop becomes My Shop.
 * @param {string} name
 */
export function titleOf(name) {
  return name.replace(/-+/g, " ").replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
}

/**
 * Gives the app's name to everything in wrangler.toml that is named across a Cloudflare account.
 * @param {string} toml
 * @param {string} name
 */
export function renameResources(toml, name) {
  return toml
    .split(/^(?=\[)/m)
    .map((table) => {
      // In other tables, such as a Durable Object's, `name` is the binding.
      const ownsName = !table.startsWith("[") || table.startsWith("[[workflows]]");
      return table.replace(/^(name|database_name|bucket_name) = "(.*?)"/gm, (line, key, value) => {
        if (key === "name" && !ownsName) return line;
        const suffix = value.replace(/^ledge([-_]|$)/, "");
        return `${key} = "${suffix ? `${name}-${suffix}` : name}"`;
      });
    })
    .join("");
}
