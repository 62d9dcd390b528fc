import type { ReactElement } from "react";
import { appConfig } from "../../core/config/app-config.ts";

/** The app's logo, `size` pixels high. It has no text of its own, so put the app's name near it. */
export function Logo({ size }: { size: number }): ReactElement {
  const src = appConfig.brand?.logo ?? "/favicon.svg";
  return <img src={src} alt="" className="ledge-logo" width={size} height={size} />;
}
