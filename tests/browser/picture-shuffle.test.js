// The shuffle picture, worked by mouse and keyboard, against the trace that it was drawn from.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { picturesOf } from "./pictures.js";
import { captionOf, marks, number, replayed, sum, texts, unreadableLabels } from "./sketch.js";

const SHOPS = `from pyspark.sql import functions as F
shops = F.array(*map(F.lit, ["Leeds"] * 5 + ["York", "York", "Bath", "Hull", "<b>Ely</b>"]))
sales = spark.range(0, 4000, 1, 4).select(shops[(F.col("id") % 10).cast("int")].alias("shop"), "id")
sales.repartition("shop").collect()
`;

const SKEWED_JOIN = `spark.conf.set("spark.sql.autoBroadcastJoinThreshold", -1)
spark.conf.set("spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes", "10k")
spark.conf.set("spark.sql.adaptive.advisoryPartitionSizeInBytes", "10k")
many = spark.range(0, 40000, 1, 40).selectExpr("if(id % 4 = 0, 7, id % 900) AS k", "id")
many.join(spark.range(0, 900, 1, 2).toDF("k"), "k").collect()
`;

const SMALL_AFTER_ALL = `spark.conf.set("spark.sql.autoBroadcastJoinThreshold", "20k")
left, right = (spark.range(0, 9000, 1, 2).where(f"id < {end}") for end in (300, 200))
left.selectExpr("id + 1 AS k").join(right.selectExpr("id + 2 AS k"), "k").collect()
none = right.where("hash(id) = 1").selectExpr("id + 2 AS k")
left.selectExpr("id + 1 AS k").join(none, "k").collect()
`;

const WORDS = `words = sc.parallelize("to be or not to be".split(), 2)
words.map(lambda word: (word, 1)).groupByKey(3).mapValues(len).collect()
`;

/** What the tips of the bars' parts add up to, for each partition. */
async function drawnRows(figure, partitions) {
  const rows = Array(partitions).fill(0);
  for (const tip of await texts(figure, ".bar")) {
    const [, count, partition] = tip.match(/: ([\d,]+) \w+ in partition (\d+)$/);
    rows[partition] += Number(count.replaceAll(",", ""));
  }
  return rows;
}

async function assertDrawn(figure, shuffle) {
  assert.deepEqual(await drawnRows(figure, shuffle.rows.length), shuffle.rows);
  const ribbons = await texts(figure, ".ribbon");
  const flowed = ribbons.map((tip) => Number(tip.match(/([\d,]+) \w+$/)[1].replaceAll(",", "")));
  assert.equal(sum(flowed), sum(shuffle.rows));
  assert.deepEqual(await unreadableLabels(figure), []);
}

test("the shuffle picture", async (t) => {
  const pictures = await picturesOf(t, SHOPS);
  const { page } = pictures;
  const panel = await pictures.open("Shuffle");
  const figure = panel.getByRole("figure").first();
  const slider = panel.getByRole("slider", { name: "Partitions" });
  const [shuffle] = pictures.trace.queries[0].shuffles;
  const colourOf = (key) =>
    figure.locator(".bar", { hasText: `${key}:` }).evaluate((bar) => getComputedStyle(bar).fill);

  await t.test("draws each map task, key and partition as the trace has them", async () => {
    await assertDrawn(figure, shuffle);
    assert.match(await captionOf(figure), /^4,000 rows went to 4 of 200 partitions, at most 2,000/);
    assert.deepEqual(
      await texts(figure, ".sender"),
      [0, 1, 2, 3].map((task) => `Task ${task} wrote 1,000 rows`),
    );
    const bars = await marks(figure, ".bar");
    const heightOf = (key) => bars.find(({ text }) => text.startsWith(`${key.label}:`)).height;
    const scale = heightOf(shuffle.keys[0]) / shuffle.keys[0].rows;
    for (const key of shuffle.keys) assert.ok(Math.abs(heightOf(key) - key.rows * scale) < 0.1);
    const colours = await Promise.all(shuffle.keys.map(({ label }) => colourOf(label)));
    assert.equal(new Set(colours).size, 5);
    const [, fullest, empty] = await figure.locator("dd").allTextContents();
    assert.match(fullest, new RegExp(`^Partition ${shuffle.keys[0].partition}, .*5.0 times`));
    assert.equal(empty, "196 of 200");
    await pictures.shoot("shuffle");
  });

  await t.test("follows a key, from the menu or by a click", async () => {
    const menu = figure.getByLabel("Follow a key");
    await menu.selectOption({ label: "York (800)" });
    const { partition } = shuffle.keys.find(({ label }) => label === "York");
    await figure.getByText(`800 rows went from 4 map tasks to partition ${partition},`).waitFor();
    assert.deepEqual(await texts(figure, ".ribbon.followed"), ["York: 800 rows"]);
    assert.equal((await texts(figure, ".ribbon.dimmed")).length, 4);
    assert.deepEqual(await accessibilityFaults(page), []);
    await pictures.shoot("shuffle-followed");

    await figure.locator(".bar", { hasText: "Leeds:" }).click();
    await figure.getByText("Leeds: 2,000 rows went from").waitFor();
    assert.equal(await menu.locator(":checked").textContent(), "Leeds (2,000)");
    await figure.locator(".bar", { hasText: "Leeds:" }).click();
    await figure.getByText("The rows have 5 keys.").waitFor();
  });

  await t.test("runs again when the slider moves, and keys keep their colours", async () => {
    const colour = await colourOf("Bath");
    const hundred = await replayed(pictures, () => slider.press("ArrowLeft"));
    await panel.getByText("Ran again with 100 partitions").waitFor();
    await assertDrawn(figure, hundred.shuffles[0]);
    assert.equal(await slider.getAttribute("aria-valuetext"), "100 partitions");
    assert.ok(await slider.evaluate((input) => input === document.activeElement));

    const four = await replayed(pictures, () => slider.fill("3"));
    await panel.getByText("Ran again with 4 partitions").waitFor();
    await assertDrawn(figure, four.shuffles[0]);
    assert.equal(await colourOf("Bath"), colour);
    await pictures.shoot("shuffle-four");

    const most = await replayed(pictures, () => slider.press("End"));
    await panel.getByText("Ran again with 10,000 partitions").waitFor();
    await assertDrawn(figure, most.shuffles[0]);

    await panel.getByRole("button", { name: "Reset" }).click();
    await figure.getByText("of 200 partitions").waitFor();
    await assertDrawn(figure, shuffle);
  });

  await t.test("saves with its legend, and a key's text stays text", async () => {
    const { name, text } = await pictures.saveSvg();
    assert.equal(name, "the-shuffle-after-stage-0.svg");
    assert.match(text, />&lt;b&gt;Ely&lt;\/b&gt;<\/text>/);
  });

  await t.test("shows a split for skew, and what the trace does not list", async () => {
    const { queries } = await pictures.run(SKEWED_JOIN);
    const [big] = queries[0].shuffles;
    await figure.getByText(/^40,000 rows/).waitFor();
    await assertDrawn(figure, big);
    const { partition } = big.keys[0];
    const tasks = big.read_starts.filter((start) => start === partition).length;
    const split = `split the skewed partition ${partition} among ${tasks} tasks`;
    assert.ok((await captionOf(figure)).includes(split), await captionOf(figure));
    assert.match(await captionOf(panel.getByRole("figure").last()), /whole, as the join's other/);
    assert.equal((await texts(figure, ".reader.shared:not(.swatch)")).length, 1);
    assert.equal((await texts(figure, ".sender")).at(-1), "Tasks 32 to 39 wrote 8,000 rows");
    const others = 40_000 - sum(big.keys.slice(0, 10).map(({ rows }) => rows));
    assert.deepEqual(await texts(figure, ".ribbon.hue-other"), [
      `Other keys: ${number(others)} rows`,
    ]);
    await pictures.shoot("shuffle-skew");
  });

  await t.test("stays small with 10,000 partitions that all have rows", async () => {
    await pictures.run("spark.range(0, 50000, 1, 4).repartition(10000).count()");
    await figure.getByText(/^50,000 rows went to .*10,000 partitions/).waitFor();
    assert.ok((await marks(figure, "rect, path, text")).length < 2_000);
    await figure.getByText("Figures as a table").click();
    const table = figure.getByRole("table", { name: "The 1,000 fullest shuffle partitions" });
    assert.equal(await table.evaluate(({ rows }) => rows.length), 1_001);
  });

  await t.test("serves an RDD, also on a phone", async () => {
    const { queries } = await pictures.run(WORDS);
    await figure.getByText(/^6 elements went to/).waitFor();
    await assertDrawn(figure, queries[0].shuffles[0]);
    assert.ok((await texts(figure, ".ribbon")).some((tip) => /to.?: 2 elements/.test(tip)));
    await page.setViewportSize({ width: 360, height: 1100 });
    await page.waitForFunction(() => document.querySelector(".sketch")?.clientWidth < 340);
    await assertDrawn(figure, queries[0].shuffles[0]);
    await pictures.shoot("shuffle-phone");
  });

  await t.test("tells a local read from a shuffle that nothing read", async () => {
    await pictures.run(SMALL_AFTER_ALL);
    await pictures.choose(0);
    await figure.getByText("the join became a broadcast join").waitFor();
    assert.match((await texts(figure, ".read"))[0], /not by partition$/);
    await pictures.choose(1);
    await figure.getByText("no task read them").waitFor();
    assert.deepEqual(await texts(figure, ".read"), ["no task"]);
  });

  await t.test("says why there is none", async () => {
    await pictures.run("spark.range(3).collect()");
    await panel.getByText("Nothing was shuffled: no row had to move").waitFor();
  });
});
