// The map and the lessons as a learner meets them.

import assert from "node:assert/strict";

import { accessibilityFaults } from "./accessibility.js";
import { openSite } from "./support.js";

export class CourseSite {
  /**
   * Opens the site with `course` in place of its own. The engine's download is held back until
   * `startEngine`, so that a test which needs none does not pay for it.
   */
  static async open(test, course, route = "") {
    // A service worker's requests could not be answered from here.
    const site = new CourseSite(await openSite(test, { path: "blank", isolation: false }));
    const context = site.page.context();
    const started = new Promise((resolve) => (site.startEngine = resolve));
    site.course = course;
    await context.route("**/course/course.json", (request) =>
      request.fulfill(site.course ? { json: site.course } : { status: 503 }),
    );
    await context.route("**/wasm_bg.wasm", (request) => started.then(() => request.continue()));
    await site.page.goto(new URL(`./${route}`, site.page.url()).href);
    return site;
  }

  constructor(page) {
    this.page = page;
  }

  link(name) {
    return this.page.getByRole("link", { name });
  }

  heading(name) {
    return this.page.getByRole("heading", { level: 1, name, exact: true });
  }

  /** Goes to `route`, and waits for the page with this heading. */
  async go(route, heading) {
    await this.page.evaluate((route) => (location.hash = route), route);
    await this.heading(heading).waitFor();
  }

  task(title) {
    return new Task(this.page, title);
  }

  async assertAccessible() {
    assert.deepEqual(await accessibilityFaults(this.page), []);
  }

  /** Waits until nothing sticks out of a window of this width. */
  async fit(width) {
    await this.page.setViewportSize({ width, height: 720 });
    await this.page.waitForFunction(() => {
      const frames = document.querySelectorAll("html, main, .reading, .bench, .canvas");
      return [...frames].every((frame) => frame.scrollWidth <= frame.clientWidth);
    });
  }
}

/** Waits until the keyboard's focus is on `locator`. */
export function focusOn(locator) {
  return locator.and(locator.page().locator(":focus")).waitFor();
}

/** An example or an exercise. */
class Task {
  constructor(page, title) {
    this.page = page;
    this.region = page.getByRole("region", { name: title, exact: true });
    this.editor = this.region.getByRole("textbox");
    this.output = this.region.getByRole("region", { name: "Output" });
    this.verdict = this.region.getByRole("status", { name: "Verdict" });
    this.badge = this.region.locator(".passed");
  }

  button(name) {
    return this.region.getByRole("button", { name, exact: true });
  }

  async open() {
    await this.button("Open this exercise").click();
    await this.region.locator(".bench :focus").waitFor();
    return this;
  }

  async type(code) {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(code);
  }

  /** Waits until the editor holds exactly `code`. */
  async holds(code) {
    await this.page.waitForFunction(
      ([editor, code]) => [...editor.children].map((line) => line.textContent).join("\n") === code,
      [await this.editor.elementHandle(), code],
    );
  }

  /** Checks `code`, or else what is in the editor, and resolves to the verdict's words. */
  async check(code) {
    if (code !== undefined) await this.type(code);
    await this.button("Check").click();
    return this.outcome();
  }

  async predict(index) {
    await this.region.getByRole("radio").nth(index).check();
    await this.button("Check and run").click();
    return this.outcome();
  }

  /** Waits for the check, and for the run that follows it. */
  async outcome() {
    await this.verdict.filter({ hasText: /^(Passed|Not yet)/ }).waitFor();
    await this.ended();
    return this.verdict.textContent();
  }

  ended() {
    const state = this.output.getByRole("status");
    return state.filter({ hasText: /^(Finished|Failed)$/ }).textContent();
  }

  printed() {
    return this.output.getByLabel("Printed text").textContent();
  }
}
