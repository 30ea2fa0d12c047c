// Starts headless Chromium.

import { chromium } from "playwright-core";

/** `./dev` finds or installs the browser, and names it in `KINDLING_CHROMIUM`. */
export function launchChromium() {
  const executablePath = process.env.KINDLING_CHROMIUM;
  if (!executablePath) throw new Error("Run this through ./dev, or set KINDLING_CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
