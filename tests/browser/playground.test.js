// The notebook: its cells, the panels beside them, and code pasted from elsewhere.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { Notebook } from "./notebook.js";

const COLAB = `!apt-get install openjdk-8-jdk-headless -qq > /dev/null
!pip install -q pyspark findspark
import findspark
findspark.init()
from pyspark.sql import SparkSession
spark = SparkSession.builder.master("local[*]").getOrCreate()
print("rows", spark.range(3).count())`;

const DATABRICKS = `%%time
dbutils.fs.put("dbfs:/FileStore/tables/pets.csv", "name\\nRex\\n", True)
display(spark.read.csv("dbfs:/FileStore/tables/pets.csv", header=True))`;

test("the playground", async (t) => {
  const notebook = await Notebook.open(t, { viewport: { width: 1440, height: 900 } });
  const { page } = notebook;
  const states = () => page.locator(".cell").getByRole("status").allTextContents();
  const schemas = page.getByRole("region", { name: "DataFrames and views" });

  await t.test("opens on a notebook that runs, with the pictures of the cell in hand", async () => {
    assert.deepEqual(await states(), ["Not run yet", "Not run yet"]);
    await notebook.button("Run all").click();
    await notebook.reports("All cells ran.");
    assert.equal((await notebook.cell(3).rows()).length, 6);
    const exchange = page.getByRole("figure", { name: "The plan" }).locator(".exchange");
    await exchange.waitFor();
    await notebook.cell(2).editor.focus();
    await exchange.waitFor({ state: "detached" });
  });

  await t.test("lists the live DataFrames and views, with their columns as text", async () => {
    const cell = await notebook.add("Python", "#");
    await cell.run('nested = spark.sql("SELECT struct(1 AS `<u>a`) AS s")');
    await notebook.button("Schemas").click();
    await schemas.getByText("<u>a").waitFor();
    assert.deepEqual(await schemas.locator("summary").allTextContents(), [
      "candy DataFrame · 3 columns",
      "_sqldf DataFrame · 2 columns",
      "nested DataFrame · 1 column",
      "candy view · 3 columns",
    ]);
    assert.equal(await schemas.getByRole("listitem").nth(2).textContent(), "Count int");
    await cell.run("del nested");
    await schemas.getByText("nested").waitFor({ state: "detached" });
  });

  await t.test("passes axe with each panel, in light and dark", async () => {
    await notebook.button("Share").click();
    for (const panel of ["Schemas", "Pictures"]) {
      await notebook.button(panel).click();
      assert.deepEqual(await accessibilityFaults(page), []);
    }
    await notebook.button("Share").click();
  });

  await t.test("fits a tablet and a phone", async () => {
    const desktop = page.viewportSize();
    await notebook.cell(3).button("Chart").click();
    for (const width of [820, 360]) {
      await page.setViewportSize({ width, height: 740 });
      await page.waitForFunction(() => {
        const frames = [document.documentElement, ...document.querySelectorAll("main, .result")];
        return frames.every((frame) => frame.scrollWidth <= frame.clientWidth);
      });
    }
    await page.setViewportSize(desktop);
  });

  await t.test("Shift-Enter runs a cell and goes on to a new one", async () => {
    const first = await notebook.begin("answer = 42");
    await first.editor.press("Shift+Enter");
    await notebook.cell(2).hasFocus();
    await notebook.cell(2).run("answer");
    assert.equal(await notebook.cell(2).printed(), "42\n");
  });

  await t.test("Markdown is rendered without its HTML, and can become SQL", async () => {
    const cell = await notebook.add("Markdown", "**Notes** <u>mine</u>");
    await cell.editor.press("Control+Enter");
    assert.equal(await cell.root.locator("strong").textContent(), "Notes");
    assert.equal(await page.locator("u").count(), 0);
    await cell.root.getByLabel("Language").selectOption("SQL");
    await cell.run("SELECT 7");
    assert.deepEqual(await cell.rows(), [["7"]]);
  });

  await t.test("cells are moved, deleted and brought back by keyboard, and kept", async () => {
    await notebook.cell(3).button("Move up").press("Enter");
    await notebook.cell(2).hasFocus();
    await page.keyboard.press("Enter");
    await notebook.cell(1).hasFocus();
    const moved = ["SELECT 7", "answer = 42", "answer"];
    assert.deepEqual(await notebook.texts(), moved);
    assert.deepEqual(await notebook.cell(1).rows(), [["7"]]);
    await notebook.cell(2).button("Delete cell").press("Enter");
    await notebook.cell(2).hasFocus();
    assert.deepEqual(await notebook.texts(), ["SELECT 7", "answer"]);
    await notebook.button("Undo delete").press("Enter");
    await notebook.cell(2).hasFocus();
    await page.reload();
    await notebook.cell(3).editor.waitFor();
    assert.deepEqual(await notebook.texts(), moved);
  });

  await t.test("Run all ends at a failure, and at Stop", async () => {
    await notebook.begin("print(1)", "1 / 0", "print(3)");
    await notebook.button("Run all").click();
    await notebook.reports("Cell 2 did not finish");
    assert.deepEqual(await states(), ["Finished", "Failed", "Not run yet"]);
    await notebook.cell(2).type('print("in")\nwhile True: pass');
    await notebook.button("Run all").click();
    await notebook.cell(2).root.getByLabel("Printed text").waitFor();
    await notebook.button("Stop all").click();
    await notebook.reports("Cell 2 did not finish");
    assert.deepEqual(await states(), ["Finished", "Stopped", "Not run yet"]);
  });

  await t.test("keeps its variables over a visit to the first page's example", async () => {
    await (await notebook.begin('candy = "mine"')).run();
    for (const name of ["Course", "Playground"]) {
      await page.getByRole("banner").getByRole("link", { name, exact: true }).click();
      await page.getByText("Not run yet").waitFor();
    }
    await notebook.cell(1).run("print(candy)");
    assert.equal(await notebook.cell(1).printed(), "mine\n");
  });

  await t.test("runs code pasted from Colab", async () => {
    const cell = await notebook.begin(COLAB);
    await cell.run();
    assert.match(await cell.printed(), /^rows 3$/m);
    assert.notEqual(await cell.root.locator(".aside").count(), 0);
  });

  await t.test("runs code pasted from Databricks", async () => {
    const cell = notebook.cell(1);
    await cell.run(DATABRICKS);
    assert.deepEqual(await cell.rows(), [["Rex"]]);
    assert.match(await cell.printed(), /Wall time/);
    await cell.run("%fs ls /FileStore/tables");
    assert.ok((await cell.rows())[0].includes("pets.csv"));
    const source = new URL("../fixtures/databricks-source.txt", import.meta.url);
    await cell.run(await readFile(source, "utf8"));
    await cell.root.getByRole("heading", { name: "Squares" }).waitFor();
    assert.deepEqual(await cell.rows(), [["14"]]);
  });
});

test("without isolation, a restart ends only the run that caused it", async (t) => {
  const notebook = await Notebook.open(t, { isolation: false });
  const { page } = notebook;
  const first = await notebook.begin("kept = spark.range(1)", 'print("in")\nwhile True: pass', "3");
  await first.run();
  await notebook.button("Schemas").click();
  const listed = page.locator(".frames").getByText("kept");
  await listed.waitFor();
  await notebook.cell(2).button("Run").click();
  await notebook.cell(2).state.getByText("Running…").waitFor();
  await notebook.cell(3).button("Run").click();
  await notebook.button("Stop all").click();
  await listed.waitFor({ state: "detached" });
  const states = await page.locator(".cell").getByRole("status").allTextContents();
  assert.deepEqual(states, ["Finished", "Interrupted", "Stopped"]);
  await first.run();
  await listed.waitFor();
});
