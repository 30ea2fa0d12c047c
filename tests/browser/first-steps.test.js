// A learner's first visit: the example, then a file of their own, then their first mistakes.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CSV, FILLED_PARTITIONS, ROWS, TABLE } from "./orders.js";
import { openPicture } from "./pictures.js";
import { Workbench } from "./workbench.js";

const TASKS = 8;

const READ = `from pyspark.sql import functions as F
spark.conf.set("spark.sql.files.maxPartitionBytes", ${Math.ceil(CSV.length / TASKS)})
orders = spark.read.csv("orders.csv", header=True, inferSchema=True)
`;

const ASK = `(orders.where(F.col("Count") > 20).groupBy("State", "Color")
    .agg(F.sum("Count").alias("Total")).orderBy(F.desc("Total")).show(3))
`;

const ASK_IN_SQL = `orders.createOrReplaceTempView("orders")
spark.sql("""SELECT State, Color, sum(Count) AS Total FROM orders WHERE Count > 20
    GROUP BY State, Color ORDER BY Total DESC""").show(3)
`;

const rows = (count) => `${count.toLocaleString("en")} rows`;

/** Checks the table and both pictures, given the operators that read. Each task meets every key. */
async function assertAnswer(workbench, readers) {
  const { plan, shuffle } = workbench;
  assert.equal(await workbench.printed(), TABLE);

  const shuffled = TASKS * ROWS.groups;
  assert.deepEqual(await workbench.operators(), [
    ...readers.map((name) => [name, rows(ROWS.read)]),
    ["Filter", rows(ROWS.kept)],
    ["HashAggregate", rows(shuffled)],
    ["Exchange", rows(shuffled)],
    ["AQEShuffleRead", rows(shuffled)],
    ["HashAggregate", rows(ROWS.groups)],
    // `show` asks for one row more, to learn whether there are others.
    ["TakeOrderedAndProject", rows(4)],
  ]);
  const drawnTasks = await plan.locator(".stage .tasks").allTextContents();
  assert.deepEqual(drawnTasks, [`${TASKS} tasks`, "1 task"]);

  await openPicture(workbench.page, "Shuffle");
  const partitions = await workbench.table(shuffle, "Shuffle partitions");
  assert.equal(partitions.length, 200);
  assert.deepEqual(
    partitions.filter((row) => row[1] !== "0").map(([id, rows, , task]) => [id, rows, task]),
    FILLED_PARTITIONS.map((id) => [String(id), String(TASKS), "0"]),
  );
  assert.deepEqual(await partitionsWithBars(shuffle), FILLED_PARTITIONS);
  assert.equal(
    await shuffle.locator("figcaption p").textContent(),
    `${shuffled} rows went to ${ROWS.groups} of 200 partitions, at most ${TASKS} to each; ` +
      "adaptive execution merged them to be read by 1 task.",
  );
  await openPicture(workbench.page, "Plan");
}

async function partitionsWithBars(shuffle) {
  const tips = await shuffle.locator("svg .bar title").allTextContents();
  return [...new Set(tips.map((tip) => Number(tip.match(/partition (\d+)$/)[1])))];
}

async function threadsOfScan(workbench) {
  const [[, , threads]] = await workbench.table(workbench.plan, "Stages");
  return Number(threads);
}

test("a first visit", async (t) => {
  const workbench = await Workbench.open(t, { viewport: { width: 1920, height: 1080 } });

  await t.test("opens on an example that has run", async () => {
    assert.match(await workbench.printed(), /^\| +TX\| +Red\| *\d+\|$/m);
    assert.deepEqual((await workbench.operators())[0], ["FileScan csv", "100,000 rows"]);
    assert.match(await workbench.kernelStatus.textContent(), /^Ready on \d+ threads$/);
  });

  await t.test("a dropped file is listed with a line that reads it", async () => {
    const before = await workbench.code();
    await workbench.drop("orders.csv", CSV);
    assert.equal(await workbench.code(), before);
    await workbench.type("# Mine");
    await workbench.button("Insert the line that reads orders.csv").click();
    await workbench.page.keyboard.type("print(df.count(), df.dtypes[2])");
    assert.equal(await workbench.run(), "Finished");
    assert.equal(await workbench.printed(), `${ROWS.read} ('Count', 'int')\n`);
  });

  await t.test("the DataFrame API answers, on several threads", async () => {
    assert.equal(await workbench.run(READ + ASK), "Finished");
    await assertAnswer(workbench, ["FileScan csv"]);
    assert.ok((await threadsOfScan(workbench)) > 1);
  });

  await t.test("SQL answers alike", async () => {
    assert.equal(await workbench.run(READ + ASK_IN_SQL), "Finished");
    await assertAnswer(workbench, ["FileScan csv"]);
  });

  await t.test("Parquet answers alike", async () => {
    assert.equal(await workbench.run(`${READ}orders.write.parquet("saved")`), "Finished");
    await workbench.files.getByText('df = spark.read.parquet("saved")').waitFor();
    assert.equal(await workbench.run(`orders = spark.read.parquet("saved")\n${ASK}`), "Finished");
    await assertAnswer(workbench, ["FileScan parquet", "ColumnarToRow"]);
  });

  await t.test("the most telling query is drawn, and another can be chosen", async () => {
    await workbench.run(`${READ}${ASK}spark.range(7).collect()`);
    assert.equal((await workbench.operators())[0][0], "FileScan csv");
    const chooser = workbench.page.getByRole("combobox", { name: "Query" });
    await chooser.selectOption({ index: 1 });
    assert.match(await chooser.locator(":checked").textContent(), /collect\(\) on line 6/);
    assert.deepEqual(await workbench.operators(), [["Range", "7 rows"]]);
    await workbench.page.getByText("Optimized", { exact: true }).click();
    assert.match(await workbench.page.getByLabel("Optimized plan").innerText(), /^Range \(0, 7/);
  });

  const mistakes = [
    ['orders.groupBy("Colour").count()', "AnalysisException", "UNRESOLVED_COLUMN.WITH_SUGGESTION"],
    ['spark.sql("SELEC * FROM orders")', "ParseException", "PARSE_SYNTAX_ERROR"],
    ['spark.read.csv("nowhere.csv")', "AnalysisException", "PATH_NOT_FOUND"],
  ];
  for (const [line, exception, condition] of mistakes) {
    await t.test(`${condition} marks its line, and the next run works`, async () => {
      assert.equal(await workbench.run(`${READ}${line}\n${ASK}`), "Failed");
      const alert = workbench.output.getByRole("alert");
      const heading = await alert.locator(".failure-head > *").allTextContents();
      assert.deepEqual(heading, [exception, condition, "line 4"]);
      assert.deepEqual(await workbench.markedLines.allTextContents(), [line]);
      const traceback = await alert.getByLabel("Traceback").textContent();
      assert.ok(traceback.includes(line));
      assert.doesNotMatch(traceback, /\.py\b/);

      assert.equal(await workbench.run(READ + ASK), "Finished");
      assert.equal(await workbench.printed(), TABLE);
      assert.equal(await workbench.markedLines.count(), 0);
      assert.equal(await alert.textContent(), "");
    });
  }
});

test("without isolation", async (t) => {
  const viewport = { width: 1920, height: 1080 };
  const workbench = await Workbench.open(t, { isolation: false, viewport });
  await workbench.drop("orders.csv", CSV);

  await t.test("the page says that it has one thread, and answers alike", async () => {
    assert.equal(await workbench.kernelStatus.textContent(), "Ready on 1 thread");
    assert.match(await workbench.page.getByRole("note").textContent(), /^Running on one thread/);
    assert.equal(await workbench.run(READ + ASK), "Finished");
    await assertAnswer(workbench, ["FileScan csv"]);
    assert.equal(await threadsOfScan(workbench), 1);
  });

  await t.test("Stop restarts Python, and loses neither text nor files", async () => {
    await workbench.type("while True: pass");
    await workbench.button("Run").click();
    await workbench.button("Stop").click();
    await workbench.waitFor("Interrupted");
    assert.equal(await workbench.code(), "while True: pass");
    assert.equal(await workbench.run(READ + ASK), "Finished");
    assert.equal(await workbench.printed(), TABLE);
  });
});
