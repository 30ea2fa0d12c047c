// The workbench as a learner meets it: by what the page says, and by keyboard and mouse.

import assert from "node:assert/strict";

import { openSite } from "./support.js";

export const ENDED = /^(Finished|Failed|Stopped|Interrupted|Not run)$/;

export class Workbench {
  /** Opens the page, and waits for its example to finish. Options are those of `openSite`. */
  static async open(test, options) {
    const workbench = new Workbench(await openSite(test, options));
    assert.equal(await workbench.waitFor(ENDED), "Finished", await workbench.output.textContent());
    return workbench;
  }

  constructor(page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Python code" });
    this.output = page.getByRole("region", { name: "Output" });
    this.files = page.getByRole("region", { name: "Files" });
    this.kernelStatus = page.getByRole("banner").getByRole("status");
    this.plan = page.getByRole("figure", { name: "The plan" });
    this.shuffle = page.getByRole("figure", { name: "The shuffle after stage 0" });
    this.markedLines = page.locator(".error-line");
  }

  /** Drops a file on the editor, the one place that might take it for text. */
  async drop(name, text) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      [name, text],
    );
    await this.editor.dispatchEvent("drop", { dataTransfer });
    await this.files.getByText(name, { exact: true }).waitFor();
  }

  async type(code) {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(code);
  }

  /** Runs `code`, or else what is in the editor, and resolves to the word for how it ended. */
  async run(code) {
    if (code !== undefined) await this.type(code);
    await this.editor.press("Control+Enter");
    return this.waitFor(ENDED);
  }

  waitFor(state) {
    return this.output.getByRole("status").filter({ hasText: state }).textContent();
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async code() {
    return (await this.editor.locator(".cm-line").allTextContents()).join("\n");
  }

  async printed() {
    return (await this.output.getByLabel("Printed text").allTextContents()).join("");
  }

  /** The cells of one of a picture's tables, row by row. */
  async table(picture, name) {
    const table = picture.getByRole("table", { name });
    if (!(await table.isVisible())) await picture.getByText("Figures as a table").click();
    return table.evaluate(({ tBodies }) =>
      [...tBodies[0].rows].map(({ cells }) => [...cells].map((cell) => cell.textContent)),
    );
  }

  /** The name and row count of each operator, as the graph draws them. */
  async operators() {
    await this.plan.locator("svg.plan").waitFor();
    const text = (part) => this.plan.locator(`.operator .${part}`).allTextContents();
    const rows = await text("rows");
    return (await text("name")).map((name, index) => [name, rows[index]]);
  }
}
