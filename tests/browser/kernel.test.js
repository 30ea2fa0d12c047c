// A kernel at work: its threads, its files and its output.

import assert from "node:assert/strict";
import { test } from "node:test";

import { openKernel } from "./kernel-driver.js";

const SUM_BY_PARITY = `
spark.range(0, 20_000_000, 1, 16).selectExpr("id % 2 AS odd", "id").createOrReplaceTempView("t")
sums = spark.sql("SELECT odd, sum(id) FROM t GROUP BY odd ORDER BY odd")
print([tuple(row) for row in sums.collect()])`;
const SUMS = "[(0, 99999990000000), (1, 100000000000000)]\n";

function threadsOf(trace) {
  const tasks = trace.queries.flatMap((query) => query.stages).flatMap((stage) => stage.tasks);
  return [...new Set(tasks.map((task) => task.thread))].sort();
}

test("the service worker isolates the page, and tasks run on both threads", async (t) => {
  const kernel = await openKernel(t);
  const { stdout, trace } = await kernel.run(SUM_BY_PARITY);
  assert.equal(stdout, SUMS);
  assert.deepEqual(threadsOf(trace), [0, 1]);
  assert.deepEqual(await kernel.events("ready"), [{ threads: 2, isolated: true }]);
  const { loaded, total } = (await kernel.events("loading")).at(-1);
  assert.equal(loaded, total);
});

test("without isolation, the same answer comes from one thread", async (t) => {
  const kernel = await openKernel(t, { isolation: false });
  const { stdout, trace } = await kernel.run(SUM_BY_PARITY);
  assert.equal(stdout, SUMS);
  assert.deepEqual(threadsOf(trace), [0]);
  assert.deepEqual(await kernel.events("ready"), [{ threads: 1, isolated: false }]);
});

test("a page that a reload did not isolate is not reloaded again", async (t) => {
  let reloads = 0;
  async function prepare(page) {
    await page.addInitScript(() => {
      Object.defineProperty(window, "crossOriginIsolated", { value: false });
    });
    page.on("load", () => reloads++);
  }
  const kernel = await openKernel(t, { prepare });
  await kernel.waitFor("ready");
  assert.equal(reloads, 1);
});

test("one kernel", async (t) => {
  const kernel = await openKernel(t, { timezoneId: "Asia/Tokyo" });

  await t.test("Python and the engine see the same files", async () => {
    await kernel.addFile("in/städte.csv", "city,n\nOslo,1\nRome,2\n");
    const { stdout, failure } = await kernel.run(`
import glob
open("in/städte.csv", "a").write("Lima,3\\n")
cities = spark.read.csv("in", header=True, inferSchema=True).where("n > 1")
for _ in range(2):
    cities.write.mode("overwrite").option("compression", "zstd").parquet("out")
spark.read.parquet("out").write.csv("text")
print("".join(open(part).read() for part in sorted(glob.glob("text/*.csv"))), end="")`);
    assert.equal(failure, null);
    assert.equal(stdout, "Rome,2\nLima,3\n");
    const files = (await kernel.events("files")).at(-1);
    assert.equal(files.find(({ path }) => path === "in/städte.csv").size, 28);
  });

  await t.test("a file that is added again replaces the first", async () => {
    await kernel.addFile("note.txt", "the first");
    await kernel.addFile("note.txt", "second");
    assert.equal((await kernel.run(`print(open("note.txt").read())`)).stdout, "second\n");
  });

  await t.test("a file with a folder's name gets another, and the folder stays", async () => {
    await kernel.run(`import os; os.makedirs("taken/inner")`);
    await kernel.addFile("taken", "text");
    const { stdout } = await kernel.run(`print(os.listdir("taken"), open("taken (2)").read())`);
    assert.equal(stdout, "['inner'] text\n");
  });

  await t.test("a file too large to hold is read by ranges", async () => {
    await kernel.page.evaluate(() => {
      const mebibyte = new Blob([new Uint8Array(1 << 20)]);
      window.kernel.addFile("large.bin", new Blob([...Array(5000).fill(mebibyte), "end"]));
    });
    const { stdout } = await kernel.run(`
with open("large.bin", "rb") as large:
    print(large.seek(-4, 2), large.read(100))`);
    assert.equal(stdout, `${5000 * 2 ** 20 - 1} b'\\x00end'\n`);
  });

  await t.test("a flood of output arrives whole, in few events", async () => {
    const before = (await kernel.events("output")).length;
    const { stdout, stderr } = await kernel.run(`
import sys
for n in range(50_000): print("é", n)
print("done", file=sys.stderr, end="")`);
    assert.equal(stdout, Array.from({ length: 50_000 }, (_, n) => `é ${n}\n`).join(""));
    assert.equal(stderr, "done");
    assert.ok((await kernel.events("output")).length - before < 25_000);
  });

  await t.test("the session has the browser's time zone", async () => {
    const { stdout } = await kernel.run(`print(spark.conf.get("spark.sql.session.timeZone"))`);
    assert.equal(stdout, "Asia/Tokyo\n");
  });

  await t.test("a deep plan or expression does not overflow a stack", async () => {
    const { stdout, failure } = await kernel.run(`
from pyspark.sql import functions as F
frame, total = spark.range(1), F.col("id")
for _ in range(500): frame = frame.withColumn("id", F.col("id") + 1)
for _ in range(150): total = total + 1
print(frame.select(total).first()[0])`);
    assert.equal(failure, null);
    assert.equal(stdout, "650\n");
  });
});
