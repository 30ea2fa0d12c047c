// The playground as a learner meets it: cells by their numbers, and the panels beside them.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";

import { openSite } from "./support.js";
import { ENDED } from "./workbench.js";

export class Notebook {
  /** Opens the playground, and waits for the engine. Options are those of `openSite`. */
  static async open(test, options) {
    const page = await openSite(test, { path: "#/playground", ...options });
    await page.getByRole("banner").getByText(/^Ready on/).waitFor({ state: "attached" });
    return new Notebook(page);
  }

  constructor(page) {
    this.page = page;
    this.files = page.getByRole("region", { name: "Files" });
    this.report = page.locator(".notebook-report");
  }

  cell(number) {
    return new NotebookCell(this.page.getByRole("group", { name: `Cell ${number}`, exact: true }));
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Adds a cell at the end, and types `text` in it. */
  async add(language, text) {
    const cell = this.cell((await this.page.locator(".cell").count()) + 1);
    await this.button(`Add ${language} cell`).click();
    await cell.type(text);
    return cell;
  }

  /** Leaves one Python cell for each of `texts`, and no other. */
  async begin(first, ...others) {
    await this.button("Delete all cells").click();
    await this.cell(1).type(first);
    for (const text of others) await this.add("Python", text);
    return this.cell(1);
  }

  /** What each cell says, as its editor or its rendered Markdown shows it. */
  texts() {
    return this.page.locator(".cell").evaluateAll((cells) =>
      cells.map((cell) => {
        const lines = cell.querySelectorAll(".cm-line, .rendered .prose > *");
        return [...lines].map((line) => line.textContent).join("\n");
      }),
    );
  }

  /** Resolves when the line under the toolbar says `text`. */
  reports(text) {
    return this.report.getByText(text).waitFor();
  }

  import(name, text) {
    return pick(this.page.getByLabel("Import", { exact: true }), name, text);
  }

  /** Clicks `button`, and resolves to the name and the text of what it downloads. */
  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    const text = await readFile(await download.path(), "utf8");
    return { name: download.suggestedFilename(), text };
  }
}

class NotebookCell {
  constructor(root) {
    this.root = root;
    this.editor = root.getByRole("textbox");
    this.state = root.getByRole("status");
    this.result = root.getByRole("group", { name: "Result" });
  }

  button(name) {
    return this.root.getByRole("button", { name, exact: true });
  }

  async type(text) {
    await this.editor.press("ControlOrMeta+a");
    await this.root.page().keyboard.insertText(text);
  }

  /** Runs `code`, or else what is in the editor, and checks the word for how it ended. */
  async run(code, ending = "Finished") {
    if (code !== undefined) await this.type(code);
    await this.editor.press("Control+Enter");
    const state = await this.state.filter({ hasText: ENDED }).textContent();
    assert.equal(state, ending, await this.root.textContent());
  }

  async printed() {
    return (await this.root.getByLabel("Printed text").allTextContents()).join("");
  }

  rows() {
    return rowsOf(this.result);
  }

  hasFocus() {
    return this.root.locator(":focus").waitFor();
  }
}

export function rowsOf(result) {
  return result.getByRole("table").evaluate(({ tBodies }) =>
    [...tBodies[0].rows].map(({ cells }) => [...cells].map((cell) => cell.textContent)),
  );
}

export function pick(input, name, text) {
  return input.setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
}
