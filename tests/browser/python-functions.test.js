// RDD jobs and UDFs in the tab, where the engine's tasks call back into the learner's Python.

import assert from "node:assert/strict";
import { test } from "node:test";

import { openKernel } from "./kernel-driver.js";
import { Notebook } from "./notebook.js";
import { openPicture } from "./pictures.js";

const WORD_COUNT = `lines = sc.parallelize(["a b a", "b a c", "the a"], 2)
counts = lines.flatMap(str.split).map(lambda word: (word, 1)).reduceByKey(lambda a, b: a + b, 3)
print(sorted(counts.collect()))`;
const COUNTS = "[('a', 4), ('b', 2), ('c', 1), ('the', 1)]\n";

const SHARED_VARIABLES = `seen, names = sc.accumulator(0), sc.broadcast({0: "even", 1: "odd"})
def name(n):
    seen.add(1)
    return names.value[n % 2]
named = sc.parallelize(range(5), 3).map(name)
print(seen.value, named.collect(), named.count(), seen.value)`;

const UDF = `from pyspark.sql.functions import udf
inverse = udf(lambda n: 12 // n, "int")
print(spark.range(1, 5, 1, 4).select(inverse("id").alias("n")).groupBy().sum("n").first()[0])`;

const ENDLESS = `@udf("int")
def endless(n):
    print("begun", flush=True)
    while True:
        pass
spark.range(0, 4, 1, 4).select(endless("id")).collect()`;

for (const isolation of [true, false]) {
  const where = isolation ? "with threads" : "on one thread";

  test(`shuffles, shared variables and UDFs work, fail and stop ${where}`, async (t) => {
    // The grace is long, so that a slow machine is not taken for a run that will not stop.
    const kernel = await openKernel(t, { isolation, stopGraceMillis: 60_000 });
    const printed = async (code) => {
      const { failure, stdout } = await kernel.run(code);
      assert.equal(failure?.report, undefined);
      return stdout;
    };
    assert.equal(await printed(WORD_COUNT), COUNTS);
    assert.equal((await kernel.waitFor("ready")).threads, isolation ? 2 : 1);
    assert.equal(
      await printed(SHARED_VARIABLES),
      "0 ['even', 'odd', 'even', 'odd', 'even'] 5 10\n",
    );
    assert.equal(await printed(UDF), "25\n");

    // None of that may cost the learner a download of NumPy.
    assert.deepEqual(await kernel.events("loading_package"), []);

    const { failure } = await kernel.run('spark.range(3).select(inverse("id")).show()');
    assert.equal(failure.exception, "PythonException");
    assert.match(failure.report, /ZeroDivisionError/);
    assert.match(failure.report, /12 \/\/ n/);

    const run = await kernel.start(ENDLESS);
    await kernel.waitFor("output", run);
    await kernel.stop();
    if (isolation) {
      assert.equal((await kernel.outcome(run)).failure.kind, "cancelled");
      assert.equal(await printed("print(seen.value)"), "10\n");
    } else {
      await kernel.waitFor("restarting");
    }
    assert.equal(await printed(WORD_COUNT), COUNTS);
    assert.equal(await printed(UDF), "25\n");
  });
}

test("the pictures of an RDD job speak of elements and lineage", async (t) => {
  const notebook = await Notebook.open(t);
  const cell = await notebook.begin(WORD_COUNT);
  await cell.run();
  const { page } = notebook;
  await page.getByText(/^Spark turned 3 elements into 4 in 2 stages, running 5 tasks/).waitFor();
  assert.match(await page.locator(".operator.exchange .name").textContent(), /PairwiseRDD/);
  const lineage = await page.getByRole("group", { name: "Lineage" }).textContent();
  assert.match(lineage, /ShuffledRDD.*PairwiseRDD.*ParallelCollectionRDD/s);
  await openPicture(page, "Shuffle");
  await page.getByText(/^6 elements went to/).waitFor();

  await cell.type("sc.parallelize([1]).map(str).reduceByK");
  await page.keyboard.press("e");
  await page.getByRole("option", { name: /^reduceByKey/ }).first().waitFor();
});
