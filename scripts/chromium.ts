import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "chrome.exe",
];
const ON_MACOS = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

/** What a headless run has no use for, and pays for with every window and page. It replaces Playwright's own list. */
const UNUSED_FEATURES =
  `WebUIOmniboxPopup WebUIOmniboxAimPopup WebUIOmniboxFullPopup InitialWebUI WebUIReloadButton
  PreloadTopChromeWebUI SpareRendererForSitePerProcess RenderDocument ProactivelySwapBrowsingInstance PaintHolding
  AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades HttpsFirstBalancedModeAutoEnable
  LensOverlay MediaRouter OptimizationHints NetworkTimeServiceQuerying AimEnabled PreconnectToSearch
  AvoidCorsURLLoaderRestartOnRedirect ThirdPartyStoragePartitioning CrossOriginOpenerPolicy`.split(/\s+/);
const FLAGS = [
  "--disable-quic",
  "--disable-gpu",
  "--disable-site-isolation-trials",
  `--disable-features=${UNUSED_FEATURES.join()}`,
];

export function launchChromium(moreFlags: string[] = []): Promise<Browser> {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.CHROME_PATH ?? [...onPath, ON_MACOS].find((path) => existsSync(path));
  if (!executablePath) throw new Error("No Chrome or Chromium is on PATH. Install one, or set CHROME_PATH.");
  return chromium.launch({ executablePath, args: [...FLAGS, ...moreFlags] });
}
