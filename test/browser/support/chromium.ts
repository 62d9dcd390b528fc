import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "chrome.exe",
];
const ON_MACOS = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

export function launchChromium() {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.CHROME_PATH ?? [...onPath, ON_MACOS].find((path) => existsSync(path));
  if (!executablePath) throw new Error("No Chrome or Chromium is on PATH. Install one, or set CHROME_PATH.");
  return chromium.launch({ executablePath, args: ["--disable-quic", "--disable-gpu"] });
}
