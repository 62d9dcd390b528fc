/** Red, green and blue, each a whole number from 0 to 255. */
export type Rgb = readonly number[];

export const WHITE: Rgb = [255, 255, 255];
export const BLACK: Rgb = [0, 0, 0];

const LUMINANCE_WEIGHTS = [0.2126, 0.7152, 0.0722];

export function isHexColor(text: string): boolean {
  return /^#([\da-f]{3}){1,2}$/i.test(text);
}

export function fromHex(hex: string): Rgb {
  const digits = hex.length === 4 ? hex.replace(/\w/g, "$&$&") : hex;
  return [1, 3, 5].map((at) => Number.parseInt(digits.slice(at, at + 2), 16));
}

export function toHex(color: Rgb): string {
  return `#${color.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

/** Relative luminance as WCAG defines it: 0 for black and 1 for white. */
export function luminanceOf(color: Rgb): number {
  return color.reduce((sum, channel, index) => {
    const share = channel / 255;
    const linear = share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
    return sum + linear * (LUMINANCE_WEIGHTS[index] ?? 0);
  }, 0);
}

/** `amount` is the share of `other`, from 0 to 1. */
export function mix(color: Rgb, other: Rgb, amount: number): Rgb {
  return color.map((channel, index) => Math.round(channel + ((other[index] ?? 0) - channel) * amount));
}

/** The colour with just enough white or black mixed in to bring its luminance between `min` and `max`. */
export function clampLuminance(color: Rgb, min: number, max: number): Rgb {
  const isTooDark = luminanceOf(color) < min;
  for (let step = 0; step < 255; step++) {
    const mixed = mix(color, isTooDark ? WHITE : BLACK, step / 255);
    if (isTooDark ? luminanceOf(mixed) >= min : luminanceOf(mixed) <= max) return mixed;
  }
  return isTooDark ? WHITE : BLACK;
}
