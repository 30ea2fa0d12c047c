// The editor's help: completion by what stands before the cursor, and errors marked in place.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { Notebook } from "./notebook.js";

const SET_UP = `from pyspark.sql import functions as F
pets = spark.createDataFrame([("Rex", 3, 1)], "name string, weight int, \`<u>a b\` int")
toys = spark.createDataFrame([("ball",)], "wear string")
pets.createOrReplaceTempView("animals")`;

test("the editor", async (t) => {
  const notebook = await Notebook.open(t);
  const { page } = notebook;
  await (await notebook.begin(SET_UP)).run();
  await notebook.button("Schemas").click();
  await page.getByRole("region", { name: "DataFrames and views" }).getByText("animals").waitFor();
  const python = await notebook.add("Python", "#");
  const sql = await notebook.add("SQL", "--");
  const menu = page.getByRole("listbox", { name: "Completions" });

  /** Types `text` with the cursor at its `|`, and resolves to the names that the menu offers. */
  async function offered(cell, text) {
    const [before, after = ""] = text.split("|");
    await cell.editor.press("Escape");
    await cell.type(before.slice(0, -1) + after);
    for (let step = 0; step < after.length; step += 1) await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("Escape");
    await page.keyboard.type(before.at(-1));
    await page.locator(".cm-tooltip-autocomplete:not([class*=disabled])").waitFor();
    return menu.locator(".cm-completionLabel").allTextContents();
  }

  for (const [cell, text, wanted, unwanted] of [
    [python, "F.upp", "upper"],
    [python, "import pyspark.sql.functions as fn\nfn.upp", "upper"],
    [python, "spark.r", "read", "round"],
    [python, "spark.read.", "parquet", "select"],
    [python, "pets.gr", "groupBy"],
    [python, "pets.we", "weight", "wear"],
    [python, '(pets.where("1 = 1")\n  .groupBy("name")\n  .a|)', "agg", "alias"],
    [python, 'fresh = spark.range(3)\nfresh.sel', "select"],
    [python, 'F.col("a").isN', "isNull"],
    [python, 'pets.select("we|")', "weight", "wear"],
    [python, 'toys.select(F.max("we|"))', "wear", "weight"],
    [python, 'pets["n|"]', "name"],
    [python, 'spark.sql("SELECT * FROM a|")', "animals", "AND"],
    [python, "%sql\nSELECT we| FROM animals", "weight"],
    [sql, "sel", "SELECT"],
    [sql, "SELECT coal", "coalesce"],
    [sql, "SELECT a.| FROM animals a", "weight", "SELECT"],
  ]) {
    await t.test(`offers ${wanted} at ${JSON.stringify(text)}`, async () => {
      const names = await offered(cell, text);
      assert.ok(names.includes(wanted) && !names.includes(unwanted), names.join(" "));
    });
  }

  await t.test("gives each name its parameters and a line of doc", async () => {
    await offered(python, "F.uppe");
    assert.equal(await menu.locator(".cm-completionDetail").textContent(), "(col)");
    assert.match(await menu.locator(".doc").textContent(), /upper|capital/i);
    assert.deepEqual(await accessibilityFaults(page), []);
  });

  await t.test("shows a column's name as text, and quotes it for SQL", async () => {
    assert.ok((await offered(sql, "SELECT animals.| FROM animals")).includes("<u>a b"));
    assert.equal(await page.locator("u").count(), 0);
    await menu.getByText("<u>a b").click();
    await sql.run();
    assert.deepEqual(await sql.rows(), [["1"]]);
  });

  await t.test("lets Tab move on, even with the menu open", async () => {
    await offered(python, "pets.gr");
    await page.keyboard.press("Tab");
    assert.equal(await python.root.locator(".editor :focus").count(), 0);
    assert.equal(await python.editor.textContent(), "pets.gr");
  });

  await t.test("colours a %sql cell as SQL", async () => {
    await python.type("%sql\nselect 1");
    assert.deepEqual(await python.root.locator(".tok-keyword").allTextContents(), ["select"]);
  });

  await t.test("underlines the mistake, until its line is edited", async () => {
    await sql.run("SELECT name,\n  '🐕', wieght\nFROM animals", "Failed");
    assert.equal(await sql.root.locator(".error-span").textContent(), "wieght");
    await python.run("pets.count()\nprint(pest)", "Failed");
    assert.equal(await python.root.locator(".error-line").textContent(), "print(pest)");
    assert.equal(await python.root.locator(".error-span").textContent(), "pest");
    await python.editor.press("Backspace");
    assert.equal(await python.root.locator(".error-line").count(), 0);
  });
});
