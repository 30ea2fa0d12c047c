// The Advice picture says what the trace says, and leads to the code, the plan and a lesson.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { picturesOf } from "./pictures.js";

const WASTEFUL = `from pyspark.sql import Window, functions as F
spark.conf.set("spark.sql.adaptive.enabled", False)
orders = spark.range(20000).selectExpr("id", "if(id < 12000, '<none>', string(id)) AS shop")
orders.repartition(8, "shop").write.format("noop").mode("overwrite").save()
orders.withColumn("place", F.max("id").over(Window.orderBy("shop"))).show(3)
orders.select("id").limit(5).cache()
orders.count()`;

const plain = (sentence) => sentence.replaceAll("`", "");

test("the advice picture", async (t) => {
  const pictures = await picturesOf(t, WASTEFUL);
  const { page, trace } = pictures;
  const panel = await pictures.open("Advice");
  const cards = panel.getByRole("listitem");

  await t.test("has the trace's advice, whose figures are the trace's", async () => {
    const topics = trace.advice.map(({ topic }) => topic);
    assert.deepEqual(topics, ["skew", "unpartitioned-window", "unused-cache"]);
    await panel.getByRole("heading", { name: "3 things to improve" }).waitFor();
    for (const [index, { title, evidence, fix, line }] of trace.advice.entries()) {
      const card = cards.nth(index);
      assert.equal(await card.getByRole("heading").textContent(), title);
      assert.deepEqual(await card.locator("dd").allTextContents(), [evidence, fix].map(plain));
      const code = WASTEFUL.split("\n")[line.line - 1];
      assert.equal(await card.locator(".code-line").textContent(), `Line ${line.line} ${code}`);
    }
    const [{ rows, keys }] = trace.queries[0].shuffles;
    const skew = await cards.first().textContent();
    assert.ok(skew.includes(`got ${Math.max(...rows).toLocaleString("en")} of its 20,000 rows`));
    assert.ok(skew.includes(`key <none> alone has ${keys[0].rows.toLocaleString("en")} rows`));
    assert.deepEqual(await accessibilityFaults(page), []);
    await pictures.shoot("advice");
  });

  await t.test("marks its line in the editor", async () => {
    await cards.first().getByRole("button", { name: /^Line 4/ }).press("Enter");
    await page.locator(".marked-line", { hasText: "orders.repartition" }).waitFor();
  });

  await t.test("saves as SVG", async () => {
    const { name, text } = await pictures.saveSvg();
    const read = (svg) => {
      const lines = new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("text");
      return [...lines].map((line) => line.textContent).join(" ");
    };
    const words = await page.evaluate(read, text);
    assert.equal(name, "advice.svg");
    for (const { evidence } of trace.advice) assert.ok(words.includes(plain(evidence)), evidence);
  });

  await t.test("leads to the operator, in the plan of its own query", async () => {
    assert.equal(await cards.last().getByRole("button", { name: /in the plan/ }).count(), 0);
    await pictures.choose(0);
    await panel.getByRole("button", { name: "Show Window in the plan" }).click();
    await pictures.region.getByRole("tab", { name: "Plan", selected: true }).waitFor();
    const chooser = pictures.region.getByLabel("Query", { exact: true });
    assert.equal(await chooser.inputValue(), String(trace.advice[1].query));
    const details = panel.getByRole("group", { name: "Operator", exact: true });
    await details.getByRole("heading", { name: /^Window/ }).waitFor();
  });

  await t.test("is calm when there is none", async () => {
    assert.deepEqual((await pictures.run("spark.range(9).count()")).advice, []);
    await pictures.open("Advice");
    await panel.getByRole("heading", { name: "Nothing to improve here" }).waitFor();
    assert.equal(await cards.count(), 0);
    await pictures.shoot("advice-none");
  });

  await t.test("links to the lesson on its topic", async () => {
    await pictures.run(WASTEFUL);
    await pictures.open("Advice");
    const link = cards.first().getByRole("link", { name: /^Lesson: / });
    const name = (await link.textContent()).replace("Lesson: ", "");
    await link.click();
    await page.getByRole("heading", { level: 1, name, exact: true }).waitFor();
  });
});
