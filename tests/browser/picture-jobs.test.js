// The jobs picture, worked by mouse and keyboard, against the trace that it was drawn from.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { picturesOf } from "./pictures.js";
import { captionOf, marks, replayed, sum, texts, unreadableLabels } from "./sketch.js";

const TOTALS = `from pyspark.sql import SparkSession
spark.stop()
spark = SparkSession.builder.master("local[4]").getOrCreate()
numbers = spark.sparkContext.parallelize(range(8000), 8)
squares = numbers.map(lambda n: (n % 10, n * n)).cache()
totals = squares.reduceByKey(lambda a, b: a + b, 3)
totals.collect()
totals.count()
`;

const JOIN = `spark.conf.set("spark.sql.autoBroadcastJoinThreshold", -1)
spark.range(0, 9000, 1, 6).join(spark.range(0, 900, 1, 4), "id").collect()
`;

const partitionsIn = (tips) => tips.map((tip) => Number(tip.match(/artition (\d+)/)[1]));

/** How many tasks each lane's bars stand for. */
async function tasksByLane(timeline) {
  const bars = await marks(timeline, ".task");
  const tasksOf = ({ text }) => Number(text.match(/([\d,]+) tasks/)?.[1].replace(",", "") ?? 1);
  const within = (lane) => bars.filter(({ y }) => y > lane.y && y < lane.y + lane.height);
  return (await marks(timeline, ".lane")).map((lane) => sum(within(lane).map(tasksOf)));
}

function tasksByExecutor(query) {
  const tasks = query.stages.flatMap((stage) => stage.tasks);
  const on = (_, executor) => tasks.filter((task) => task.executor === executor).length;
  return Array.from({ length: query.executors }, on);
}

test("the jobs picture", async (t) => {
  const pictures = await picturesOf(t, TOTALS);
  const { page } = pictures;
  const panel = await pictures.open("Jobs");
  const figure = (name) => panel.getByRole("figure", { name });
  const [stages, timeline, lineage] = ["The stages", "The tasks", "The lineage"].map(figure);
  const button = (name) => panel.getByRole("button", { name, exact: true });
  const [first] = pictures.trace.queries;

  async function assertReadable(...figures) {
    for (const figure of figures) assert.deepEqual(await unreadableLabels(figure), []);
  }

  await t.test("draws the stages, tasks, blocks and lineage of the trace", async () => {
    await pictures.choose(0);
    await stages.getByText(/^Spark ran 11 tasks in 2 stages.*stored 8 partitions/).waitFor();
    assert.deepEqual(await texts(stages, ".link"), ["Stage 0 to Stage 1"]);
    assert.deepEqual(await tasksByLane(timeline), tasksByExecutor(first));
    assert.match(await captionOf(timeline), /The 4 executors are a model/);
    const held = first.blocks.toSorted((a, b) => a.executor - b.executor);
    assert.deepEqual(
      partitionsIn(await texts(timeline, ".cell.stored")),
      held.map(({ partition }) => partition),
    );
    assert.deepEqual(
      await texts(lineage, ".title"),
      first.nodes.map(({ name }) => name),
    );
    assert.ok((await texts(lineage, ".work")).some((text) => text.startsWith("Line 5: squares")));
    await assertReadable(stages, timeline, lineage);
    await pictures.shoot("jobs");
  });

  await t.test("zooms to a stage, where a bar is as long as its task took", async () => {
    await timeline.getByLabel("Zoom to").selectOption("Stage 1");
    await stages.locator(".chosen").waitFor();
    const { tasks } = first.stages[1];
    const micros = (task) => task.end_micros - task.start_micros;
    const start = Math.min(...tasks.map((task) => task.start_micros));
    const end = Math.max(...tasks.map((task) => task.end_micros));
    const room = (await timeline.getByRole("img").boundingBox()).width - 16;
    const bars = await marks(timeline, ".task");
    assert.equal(bars.length, 3);
    for (const { text, width } of bars) {
      const task = tasks.find(({ partition }) => partition === partitionsIn([text])[0]);
      assert.ok(Math.abs(width - (room * micros(task)) / (end - start)) < 2, text);
    }
    await stages.locator(".title", { hasText: "Stage 1" }).click();
    await stages.locator(".chosen").waitFor({ state: "detached" });
    assert.equal(await timeline.getByLabel("Zoom to").inputValue(), "");
  });

  await t.test("recomputes just what a lost executor held", async () => {
    const again = await replayed(pictures, () => button("Executor 1").press("Enter"));
    await stages.getByText("Executor 1 took with it 2 of 8 shuffle outputs and 2 of 8").waitFor();
    const lost = first.stages[0].tasks.filter(({ executor }) => executor === 1);
    const partitions = lost.map(({ partition }) => partition);
    assert.deepEqual(
      again.stages[0].tasks.map(({ partition }) => partition),
      partitions,
    );
    // Once as shuffle output, and once as cached blocks.
    const recomputed = partitionsIn(await texts(stages, ".cell.recomputed"));
    assert.deepEqual(recomputed, [...partitions, ...partitions]);
    assert.ok((await texts(stages, ".fates")).includes("Partitions: 2 recomputed, 6 kept"));
    assert.deepEqual(await tasksByLane(timeline), [first, again].flatMap(tasksByExecutor));
    assert.equal(tasksByExecutor(again)[1], 0);
    await assertReadable(stages, timeline, lineage);
    assert.deepEqual(await accessibilityFaults(page), []);
    await pictures.shoot("jobs-loss");

    await button("Reset").click();
    await stages.getByText(/^Spark ran 11 tasks/).waitFor();
    assert.equal((await marks(timeline, ".lane")).length, 4);
  });

  await t.test("shows the stage that a second action skipped", async () => {
    await pictures.choose(1);
    await stages.getByText("It skipped 1 stage").waitFor();
    assert.deepEqual(await texts(stages, ".link"), ["Skipped stage to Stage 0"]);
    assert.equal((await texts(stages, ".cell.kept")).length, 8);
    assert.equal((await texts(lineage, ".title"))[0], "Skipped stage");
    await pictures.shoot("jobs-skipped");

    const again = await replayed(pictures, () => button("Executor 2").click());
    await stages.getByText("Partitions: 2 recomputed, 6 kept").waitFor();
    assert.deepEqual(await tasksByLane(timeline), tasksByExecutor(again));
  });

  await t.test("recovers a join of DataFrames, which has no lineage to show", async () => {
    await pictures.run(JOIN);
    await stages.getByText(/in 3 stages/).waitFor();
    assert.deepEqual(await texts(stages, ".link"), ["Stage 0 to Stage 2", "Stage 1 to Stage 2"]);
    assert.equal(await lineage.count(), 0);
    const { loss } = await replayed(pictures, () => button("Executor 0").click());
    await stages.getByText("Executor 0 took with it 3 of 10 shuffle outputs.").waitFor();
    assert.equal((await texts(stages, ".cell.recomputed")).length, loss.map_outputs);
    assert.equal((await texts(stages, ".cell.kept")).length, loss.kept_map_outputs);
    await pictures.shoot("jobs-join");
  });

  await t.test("draws a stage of 10,000 tasks with few marks, also on a phone", async () => {
    const { queries } = await pictures.run("spark.range(0, 20000, 1, 10000).count()");
    await stages.getByText(/^Spark ran 10,001 tasks/).waitFor();
    assert.deepEqual(await tasksByLane(timeline), tasksByExecutor(queries[0]));
    assert.ok((await marks(timeline, "rect")).length < 2_000);
    assert.ok((await marks(stages, "rect")).length < 20);
    await pictures.shoot("jobs-many");

    await page.setViewportSize({ width: 360, height: 1100 });
    await page.waitForFunction(() => document.querySelector(".sketch")?.clientWidth < 340);
    await replayed(pictures, () => button("Executor 3").click());
    await stages.getByText("Partitions: 2,500 recomputed").waitFor();
    await assertReadable(stages, timeline);
    await pictures.shoot("jobs-phone");
    await timeline.getByText("Figures as a table").click();
    const table = timeline.getByRole("table", { name: "The 1,000 longest tasks", exact: true });
    assert.equal(await table.evaluate(({ rows }) => rows.length), 1_001);
  });
});
