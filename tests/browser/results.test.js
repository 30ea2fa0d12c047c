// Displayed DataFrames: tables that page and sort, and their charts.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { Notebook } from "./notebook.js";

test("a result", async (t) => {
  const notebook = await Notebook.open(t);
  const { page } = notebook;
  const cell = await notebook.begin("#");
  const { result } = cell;
  const column = async (index) => (await cell.rows()).map((row) => row[index]);
  const caption = () => result.locator("figcaption").textContent();

  async function sortBy(name, order) {
    await result.getByRole("button", { name }).press("Enter");
    await result.locator(`th[aria-sort=${order}]`).waitFor();
  }

  await t.test("comes in order with text and Markdown, and is announced", async () => {
    await cell.run('print("a")\ndisplay(spark.range(2))\nspark.range(1).show()');
    const entries = cell.root.locator(".entries > *");
    const kinds = await entries.evaluateAll((all) => all.map((entry) => entry.className));
    assert.deepEqual(kinds, ["printed", "result", "printed"]);
    assert.equal(await cell.printed(), "a\n+---+\n| id|\n+---+\n|  0|\n+---+\n\n");
    assert.equal(
      await cell.root.locator(".announcement[aria-live]").textContent(),
      "Printed: a A table of 1 column and 2 rows. Printed 6 lines.",
    );
    await cell.run("%md\nSome **bold** words");
    assert.equal(await cell.root.locator(".entries strong").textContent(), "bold");
  });

  await t.test("sorts numbers by value, with NULL first, and goes back", async () => {
    await cell.run('spark.createDataFrame([(10,), (None,), (9,), (-1,)], "n int")');
    await sortBy("n int", "ascending");
    assert.deepEqual(await column(0), ["NULL", "-1", "9", "10"]);
    await sortBy("n int", "descending");
    assert.deepEqual(await column(0), ["10", "9", "-1", "NULL"]);
    await result.getByRole("button", { name: "n int" }).click();
    assert.deepEqual(await column(0), ["10", "NULL", "9", "-1"]);
  });

  await t.test("pages past the rows that came with it", async () => {
    await cell.run("spark.range(1005)");
    await result.getByText("Rows 1–10 of more than 1,000").waitFor();
    await cell.button("Next page").focus();
    for (let turn = 0; turn < 100; turn += 1) await page.keyboard.press("Enter");
    await result.getByText("Rows 1,001–1,005 of 1,005").waitFor();
    assert.deepEqual(await column(0), ["1000", "1001", "1002", "1003", "1004"]);
    await cell.button("Previous page").click();
    assert.equal((await column(0))[0], "990");
  });

  await t.test("sorts all of a long result, and its chart says how little it shows", async () => {
    await cell.run("spark.range(5000)");
    await sortBy("id", "ascending");
    await sortBy("id", "descending");
    assert.deepEqual((await column(0)).slice(0, 2), ["4999", "4998"]);
    await cell.button("Chart").click();
    assert.equal(await caption(), "id by row, from only the first 25 rows of a longer result.");
  });

  await t.test("says so when its DataFrame is gone", async () => {
    await cell.run("display(spark.range(5000))\nspark.stop()");
    await result.getByRole("button", { name: "id" }).click();
    await result.getByRole("alert").getByText("Run its cell again").waitFor();
    assert.equal((await column(0))[0], "0");
  });

  await t.test("charts in a click, and the chart can be changed", async () => {
    await cell.run(`%sql
SELECT * FROM VALUES ('<u>a', 7, 10), ('b', 8, 30) AS t(\`<u>k\`, x, \`<u>y\`)`);
    assert.deepEqual(await column(0), ["<u>a", "b"]);
    assert.equal(await page.locator("u").count(), 0);
    await cell.button("Chart").click();
    await result.getByRole("img").getByText("<u>a").waitFor();
    const bars = result.locator("rect");
    const widths = await bars.evaluateAll((all) => all.map((bar) => bar.getBBox().width));
    assert.deepEqual(widths.map((width) => Math.round((30 * width) / widths[1])), [10, 30]);
    assert.equal(await caption(), "<u>y by <u>k, from all 2 rows.");

    await result.getByLabel("Kind").selectOption("Scatter");
    await result.getByRole("combobox", { name: "By" }).selectOption("x");
    assert.equal(await caption(), "<u>y by x, from all 2 rows.");
    assert.equal(await result.locator("circle").count(), 2);
    assert.equal(await page.locator("u").count(), 0);
  });

  await t.test("draws dates as a line, and passes axe in light and dark", async () => {
    await cell.run(`days = spark.range(30).selectExpr(
    "date_add(DATE'2024-01-01', cast(id AS int)) AS day", "id")
display(days)
display(days)`);
    await cell.button("Chart").first().click();
    assert.equal(await result.getByLabel("Kind").locator(":checked").textContent(), "Line");
    await result.getByRole("img").getByText("2024-01-01").waitFor();
    assert.deepEqual(await accessibilityFaults(page), []);
  });
});
