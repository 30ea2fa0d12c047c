// Opens the built site in headless Chromium the hard way: under a sub-path of a host that sends no
// special headers. Tests are `*.test.js` beside this file, and `./dev test browser` runs them.

import assert from "node:assert/strict";
import { after } from "node:test";

import { launchChromium } from "../../scripts/chromium.js";
import { DIST, blankPage, serve, site } from "../../scripts/server.js";

const SUB_PATH = "/courses/kindling/";

/** Long enough for a slow and busy machine. It bounds a hang, and measures nothing. */
export const PATIENCE_MILLIS = 120_000;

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
 * @param {object} [options] any but these two are options of Playwright's `newContext`
 * @param {string} [options.path] the page, from the site's root; `blank` is an empty one
 * @param {boolean} [options.isolation] false refuses the service worker, which leaves one thread
 */
export async function openSite(test, { path = "", isolation = true, ...options } = {}) {
  const root = server.origin + SUB_PATH;
  const serviceWorkers = isolation ? "allow" : "block";
  const context = await browser.newContext({ serviceWorkers, ...options });
  context.setDefaultTimeout(PATIENCE_MILLIS);
  const faults = [];
  context.on("weberror", (fault) => faults.push(fault.error().message));
  context.on("request", (request) => {
    const url = request.url();
    if (url.startsWith("http") && !url.startsWith(root)) faults.push(`asked for ${url}`);
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  const page = await context.newPage();
  await page.goto(root + path);
  return page;
}
