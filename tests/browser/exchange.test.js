// A notebook's ways in and out: files and links. What comes in never runs unasked.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { deflateSync } from "node:zlib";

import { accessibilityFaults } from "./accessibility.js";
import { Notebook } from "./notebook.js";

const fixture = (name) => readFile(new URL(`../fixtures/${name}`, import.meta.url), "utf8");

const JUPYTER = JSON.stringify({
  nbformat: 4,
  nbformat_minor: 2,
  metadata: {},
  cells: [
    { cell_type: "markdown", source: ["Theirs <u>and</u> ", "<img src=x onerror=alert(1)>"] },
    {
      cell_type: "code",
      source: 'print("theirs")',
      outputs: [{ output_type: "display_data", data: { "text/html": "<u>old output</u>" } }],
    },
  ],
});

test("a notebook", async (t) => {
  const notebook = await Notebook.open(t);
  const { page } = notebook;
  const home = page.url();
  const states = () => page.locator(".cell").getByRole("status").allTextContents();
  await notebook.begin("display(spark.range(2))");
  await notebook.add("SQL", "SELECT 5 AS five");
  await (await notebook.add("Markdown", "Café")).editor.press("Control+Enter");
  const mine = ["display(spark.range(2))", "SELECT 5 AS five", "Café"];

  await t.test("is exported as portable code, in both formats", async () => {
    await notebook.button("Export").click();
    const script = await notebook.download(notebook.button("Script (.py)"));
    assert.equal(script.name, "notebook.py");
    assert.match(script.text, /^# %%\n[^]*getOrCreate\(\)[^]*spark\.sql\(/);
    assert.ok(script.text.endsWith("# %% [markdown]\n# Café\n"));
    assert.doesNotMatch(script.text, /display\(/);

    const jupyter = JSON.parse((await notebook.download(notebook.button("Jupyter (.ipynb)"))).text);
    assert.deepEqual([jupyter.nbformat, jupyter.nbformat_minor], [4, 5]);
    const [code, prose] = [jupyter.cells[0], jupyter.cells.at(-1)];
    const keys = ["cell_type", "execution_count", "id", "metadata", "outputs", "source"];
    assert.deepEqual(Object.keys(code).sort(), keys);
    assert.deepEqual([prose.cell_type, prose.source], ["markdown", ["Café"]]);
    assert.equal(new Set(jupyter.cells.map((cell) => cell.id)).size, jupyter.cells.length);

    await notebook.begin(script.text);
    await notebook.cell(1).run();
    assert.match(await notebook.cell(1).printed(), /\| {2}1\|[^]*\| {3}5\|/);
    await notebook.cell(1).editor.press("ControlOrMeta+a");
    await page.keyboard.press("Delete");
    await notebook.button("Undo delete").click();
    await notebook.cell(3).root.waitFor();
    assert.deepEqual(await notebook.texts(), mine);
  });

  await t.test("is not changed by a damaged file", async () => {
    await notebook.import("cut.ipynb", JUPYTER.slice(0, 90));
    await notebook.reports("cut.ipynb was not imported. It is damaged");
    assert.deepEqual(await notebook.texts(), mine);
  });

  await t.test("is shared by a link, which only shows it", async () => {
    await notebook.button("Share").click();
    await page.goto(await page.getByLabel("This link holds your cells").inputValue());
    await page.getByRole("heading", { name: "A shared notebook" }).waitFor();
    assert.deepEqual(await page.locator(".code-view, .shared .prose p").allTextContents(), mine);
    assert.equal(await page.getByRole("button", { name: /Run/ }).count(), 0);
    assert.deepEqual(await accessibilityFaults(page), []);
  });

  const link = (await fixture("link-v1.txt")).trim();
  for (const [shared, reason] of [
    [link.slice(0, -9), "It is damaged"],
    [`2${link.slice(1)}`, "newer version"],
    [`1.${deflateSync(" ".repeat(9 << 20)).toString("base64url")}`, "more than 1.0 MiB"],
  ]) {
    await t.test(`is not changed by a link that is refused: ${reason}`, async () => {
      await page.goto(`${home}/${shared}`);
      await page.getByRole("alert").getByText(reason).waitFor();
      await page.getByRole("link", { name: "Go to my notebook" }).click();
      await notebook.cell(1).editor.waitFor();
      assert.deepEqual(await notebook.texts(), mine);
    });
  }

  await t.test("takes cells from a link and from files below its own, as text", async () => {
    await page.goto(`${home}/${link}`);
    await notebook.button("Add to my notebook").click();
    await notebook.import("theirs.ipynb", JUPYTER);
    await notebook.reports("Added 2 cells from theirs.ipynb");
    await notebook.import("squares.py", await fixture("databricks-source.txt"));
    await notebook.reports("Added 4 cells from squares.py");
    const texts = await notebook.texts();
    assert.deepEqual(texts.slice(0, 6), [...mine, "Café", "print(6 * 7)", "SELECT 1 AS one"]);
    assert.equal(texts.length, 12);
    assert.equal(await page.locator("main :is(u, img)").count(), 0);
    assert.equal(await page.getByText("old output").count(), 0);
  });

  await t.test("runs them only when told to, also after a reload", async () => {
    await page.reload();
    await notebook.cell(5).run();
    assert.equal(await notebook.cell(5).printed(), "42\n");
    await notebook.button("Run all").click();
    await page.getByText("4 cells came from a link or a file").waitFor();
    await notebook.button("Not now").click();
    assert.deepEqual((await states()).filter((state) => state !== "Not run yet"), ["Finished"]);

    await notebook.button("Run all").click();
    await notebook.button("Trust and run").click();
    await notebook.reports("All cells ran.");
    assert.deepEqual(await notebook.cell(12).rows(), [["14"]]);
    assert.equal(await page.locator(".badge").count(), 0);
  });
});
