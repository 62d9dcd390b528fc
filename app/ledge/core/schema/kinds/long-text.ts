import type { Kind } from "./kind.ts";
import { text } from "./text.ts";

export const longText: Kind = { ...text, bulky: true };
