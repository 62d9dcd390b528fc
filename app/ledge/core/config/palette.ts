import { BLACK, clampLuminance, fromHex, luminanceOf, mix, type Rgb, toHex, WHITE } from "./color.ts";

// Contrast depends on luminance alone, so each shade is the accent colour moved to a set luminance.

/** The lightest that text may be for a contrast of 4.5 on the grey of a hovered row, and so on white too. */
const MAX_TEXT = 0.16;
/** The darkest that a button may be and still stand out from the dark page. */
const MIN_FILL_IN_DARK = 0.11;
/** From here on, a colour would turn to mud under white text, so buttons keep it and take dark text. */
const BRIGHT = 0.35;
/** A lighter button would vanish on the white page. */
const MAX_FILL_IN_LIGHT = 0.8;
const DARK_TEXT = "#141417";

/** The luminance of the shades that are the same in both schemes. */
const SHADES = { 50: 0.91, 100: 0.9, 200: 0.66, 300: 0.48, 400: 0.32, 700: 0.055, 800: 0.032, 900: 0.016 };

/** Joy's primary colours, by name. Without the `solid` ones, a button is shade 500 with white text. */
export interface Palette extends Record<keyof typeof SHADES | 500 | 600, string> {
  solidColor?: string;
  solidBg?: string;
  solidHoverBg?: string;
  solidActiveBg?: string;
}

function brightButton(color: Rgb, scheme: "light" | "dark"): Partial<Palette> {
  const fill = clampLuminance(color, 0, scheme === "light" ? MAX_FILL_IN_LIGHT : 1);
  return {
    solidColor: DARK_TEXT,
    solidBg: toHex(fill),
    solidHoverBg: toHex(mix(fill, BLACK, 0.08)),
    solidActiveBg: toHex(mix(fill, BLACK, 0.15)),
  };
}

/** The shades of an accent colour, in which links and the text of buttons meet WCAG AA. */
export function paletteOf(hex: string, scheme: "light" | "dark"): Palette {
  const color = fromHex(hex);
  const shade = (step: keyof typeof SHADES, from = color): string =>
    toHex(clampLuminance(from, SHADES[step], SHADES[step]));
  // A colour that is as light as a tint already would give a glaring one, and white would give none.
  const toned = clampLuminance(color, 0, SHADES[200]);
  const main = clampLuminance(color, scheme === "dark" ? MIN_FILL_IN_DARK : 0, MAX_TEXT);
  // What is nearly black cannot get darker under the pointer.
  const hovered = mix(main, luminanceOf(main) < SHADES[800] ? WHITE : BLACK, 0.15);
  return {
    50: shade(50, toned),
    100: shade(100, toned),
    200: shade(200),
    300: shade(300),
    400: shade(400),
    500: toHex(main),
    600: toHex(hovered),
    700: shade(700),
    800: shade(800),
    900: shade(900),
    ...(luminanceOf(color) >= BRIGHT && brightButton(color, scheme)),
  };
}
