// The main path in Firefox. Playwright drives only its own build of it, so this uses Puppeteer.

import assert from "node:assert/strict";
import { test } from "node:test";

import puppeteer from "puppeteer-core";

import { Host } from "./host.js";
import { ANSWERS } from "./small-course.js";

/** It bounds a hang, and measures nothing. */
const PATIENCE_MILLIS = 120_000;

const EXERCISE = 'section[aria-label="Large orders"]';

/** `./dev` finds or installs the browser, and names it in `KINDLING_FIREFOX`. */
function launchFirefox() {
  const { KINDLING_FIREFOX: executablePath, KINDLING_FIREFOX_LIBRARIES: libraries } = process.env;
  if (!executablePath) throw new Error("Run this through ./dev, or set KINDLING_FIREFOX.");
  const env = { ...process.env, ...(libraries && { LD_LIBRARY_PATH: libraries }) };
  return puppeteer.launch({ browser: "firefox", executablePath, env, timeout: PATIENCE_MILLIS });
}

function sees(page, selector, text) {
  const isThere = (selector, text) =>
    [...document.querySelectorAll(selector)].some((found) => found.innerText.includes(text));
  return page.waitForFunction(isThere, { polling: 50 }, selector, text);
}

async function type(page, code) {
  await page.locator(`${EXERCISE} [role=textbox]`).click();
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  await page.keyboard.type(code);
}

function press(page, name) {
  return page.locator(`${EXERCISE} button::-p-text(${name})`).click();
}

test("in Firefox: open a lesson, run, check, reload offline and find the work", async (t) => {
  const host = await Host.start(t);
  const browser = await launchFirefox();
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MILLIS);
  await page.setViewport({ width: 1280, height: 900 });
  // The first visit reloads itself, which `goto` may take for a failure.
  await page.evaluate((url) => void (location.href = url), `${host.root}#/work`);
  await sees(page, "header", "Ready on");
  assert.equal(await page.evaluate(() => crossOriginIsolated), true);
  await sees(page, "main", "ready to work offline");

  await page.evaluate(() => void (location.hash = "#/lesson/filtering"));
  await press(page, "Open this exercise");
  await type(page, 'candy.write.csv("/saved"); print("rows:", candy.count())');
  await press(page, "Run");
  await sees(page, EXERCISE, "rows: 200");
  await type(page, 'import numpy; print("elements:", sc.range(9).map(numpy.sign).sum())');
  await press(page, "Run");
  await sees(page, EXERCISE, "elements: 8");
  await type(page, ANSWERS.large);
  await press(page, "Check");
  await sees(page, `${EXERCISE} .verdict`, "Passed");

  host.stop();
  await page.reload();
  await sees(page, `${EXERCISE} [role=textbox]`, ANSWERS.large);
  await page.waitForSelector(`${EXERCISE} .passed`, { visible: true });
  await type(page, 'print("kept:", spark.read.csv("/saved").count())');
  await press(page, "Run");
  await sees(page, EXERCISE, "kept: 200");
});
