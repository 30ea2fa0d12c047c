// Opens the built site in headless Chromium the hard way: under a sub-path of a host that sends no
// special headers. Tests are `*.test.js` beside this file, and `./dev test browser` runs them.

import assert from "node:assert/strict";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { launchChromium } from "../../scripts/chromium.js";
import { DIST, blankPage, serve, site } from "../../scripts/server.js";

const SUB_PATH = "/courses/kindling/";

export const KINDLING = fileURLToPath(new URL("../../target/release/kindling", import.meta.url));

/** Long enough for a slow and busy machine. It bounds a hang, and measures nothing. */
export const PATIENCE_MILLIS = Number(process.env.KINDLING_PATIENCE_SECONDS ?? 120) * 1000;

const server = await serve({ [`${SUB_PATH}blank`]: blankPage, [SUB_PATH]: site(DIST) });
const browser = await launchChromium();
after(async () => {
  await browser.close();
  server.close();
});

/**
 * Opens the site in a fresh profile that is closed when `test` ends, and returns Playwright's page.
 * The test fails if the page throws, or asks for anything outside the site.
 *
 * @param test the context that `node:test` passes to a test
 * @param {object} [options] any but these five are options of Playwright's `newContext`
 * @param {string} [options.path] the page, from the site's root; `blank` is an empty one
 * @param {boolean} [options.isolation] false refuses the service worker, which leaves one thread
 * @param {boolean} [options.mayThrow] true for a page that the test breaks on purpose
 * @param {string} [options.mayAsk] the origin of a server of the test's that the page may ask
 * @param {string} [options.root] the address of another site to open, ending in `/`
 */
export async function openSite(
  test,
  {
    path = "",
    isolation = true,
    mayThrow = false,
    mayAsk,
    root = server.origin + SUB_PATH,
    ...options
  } = {},
) {
  const serviceWorkers = isolation ? "allow" : "block";
  const context = await browser.newContext({ serviceWorkers, ...options });
  context.setDefaultTimeout(PATIENCE_MILLIS);
  const faults = [];
  if (!mayThrow) context.on("weberror", (fault) => faults.push(fault.error().message));
  context.on("request", (request) => {
    const url = request.url();
    const isAllowed = url.startsWith(root) || new URL(url).origin === mayAsk;
    if (url.startsWith("http") && !isAllowed) faults.push(`asked for ${url}`);
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  const page = await context.newPage();
  await page.goto(root + path);
  return page;
}

/** Opens another tab in the same profile, by default at the same address. */
export async function openTab(page, url = page.url()) {
  const tab = await page.context().newPage();
  await tab.goto(url);
  return tab;
}

/** Kills the page's process, so that nothing of it gets to tidy up, and opens it in a new tab. */
export async function crashAndReopen(page) {
  const url = page.url();
  const session = await page.context().newCDPSession(page);
  const crashed = page.waitForEvent("crash");
  // A dead page sends no answer.
  session.send("Page.crash").catch(() => {});
  await crashed;
  await page.close();
  return openTab(page, url);
}

/** Limits what the page's origin may keep in IndexedDB and caches. No `bytes` lifts the limit. */
export async function limitStorage(page, bytes) {
  const session = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: bytes });
}
