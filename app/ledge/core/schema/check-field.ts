import { ConfigError } from "./errors.ts";
import type { FieldMeta, OptionColor } from "./types.ts";

const COLORS: OptionColor[] = ["gray", "red", "orange", "yellow", "green", "teal", "blue", "purple"];
const MAX_LABEL_LENGTH = 100;

/** Throws if what `v` says about a field does not suit its column. */
export function checkField(
  { kind, affinity, format, options = [], labels = {}, colors = {} }: FieldMeta,
  at: string,
): void {
  if (kind === "money" && affinity !== "integer")
    throw new ConfigError(`${at}: money needs an integer column.`);
  if (kind === "boolean" && format !== undefined && !/^([^/]+)\/(?!\1$)[^/]+$/.test(format))
    throw new ConfigError(`${at}.format: give the texts for yes and no, such as "t/f".`);
  // Any other column would turn the digits into a number, and round them.
  if (format === "exact" && affinity !== "text")
    throw new ConfigError(`${at}: format "exact" needs a text column.`);
  for (const [name, map] of Object.entries({ labels, colors })) {
    const unknown = Object.keys(map).find((option) => !options.includes(option));
    if (unknown !== undefined)
      throw new ConfigError(`${at}.${name}: "${unknown}" is not a value of its enum.`);
  }
  const texts = Object.values(labels);
  const isFaulty = (text: string, index: number): boolean =>
    typeof text !== "string" || !text.trim() || text.length > MAX_LABEL_LENGTH || texts.indexOf(text) < index;
  if (texts.some(isFaulty))
    throw new ConfigError(
      `${at}.labels: give each value its own text of 1 to ${MAX_LABEL_LENGTH} characters.`,
    );
  if (Object.values(colors).some((color) => !COLORS.includes(color)))
    throw new ConfigError(`${at}.colors: use one of ${COLORS.join(", ")}.`);
}
