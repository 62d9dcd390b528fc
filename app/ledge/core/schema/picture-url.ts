/** How PNG, GIF, JPEG, WebP and BMP start in base64, after the 78 bytes that Microsoft Access may put in front. */
const PICTURE = /^(FRw.{101})?(?=iVBORw|R0lGOD|\/9j\/|UklGR.{7}RUJQ|Qk.{6}AAAA)/;

/** An address that shows a blob, if it holds a picture. Browsers tell these formats apart by themselves. */
export function pictureUrl(base64: string): string | undefined {
  return PICTURE.test(base64) ? base64.replace(PICTURE, "data:image/png;base64,") : undefined;
}
