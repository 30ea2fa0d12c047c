// A learner in the small course, for tests of what becomes of their work.

import { readFile } from "node:fs/promises";

import { CourseSite } from "./course-site.js";
import { Host } from "./host.js";
import { openSite, openTab } from "./support.js";

export class Learner extends CourseSite {
  /**
   * Opens the first lesson on `host`. Options are those of `openSite`, and `prepare`, which gets an
   * empty page of the site first. With `isolation: false` there is no engine either.
   */
  static async arrive(test, host, { prepare, ...options } = {}) {
    host ??= await Host.start(test);
    const page = await openSite(test, { root: host.root, path: "icon.svg", ...options });
    if (options.isolation === false) await page.context().route("**/wasm_bg.wasm", () => {});
    await prepare?.(page);
    await page.goto(`${host.root}#/lesson/filtering`);
    if (options.isolation !== false) await page.waitForFunction(() => crossOriginIsolated);
    return new Learner(page);
  }

  async inNewTab(url) {
    return new Learner(await openTab(this.page, url));
  }

  /** Goes to the first lesson's exercise. */
  async exercise() {
    await this.go("#/lesson/filtering", "Filtering");
    return this.task("Large orders").open();
  }

  /** Goes to the page of backups. */
  work() {
    return this.go("#/work", "Your work");
  }

  sees(text) {
    return this.page.getByText(text).first().waitFor();
  }

  /** Resolves to the text of the backup. */
  async export() {
    const download = this.page.waitForEvent("download");
    await this.page.getByRole("button", { name: "Download a backup" }).first().click();
    return readFile(await (await download).path(), "utf8");
  }

  import(text) {
    const file = { name: "work.kindling", mimeType: "text/plain", buffer: Buffer.from(text) };
    return this.page.getByLabel("Import a backup").setInputFiles(file);
  }

  addFile(path, text) {
    const add = async ([path, text]) =>
      (await import("./kernel/saved-files.js")).savedFiles.add(path, new Blob([text]));
    return this.page.evaluate(add, [path, text]);
  }
}

/** The work in the text of a backup. */
export function workIn(backup) {
  return JSON.parse(backup.split("\n")[1]);
}
