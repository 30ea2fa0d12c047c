// What an error tells the learner: a suggestion, what real Spark would do, and where to read on.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CourseSite } from "./course-site.js";
import { smallCourse } from "./small-course.js";

const FAILING_UDF = `from pyspark.sql.functions import udf

@udf
def shout(name):
    return name.upper()

spark.createDataFrame([(None,)], "name STRING").select(shout("name")).show()`;

test("an error", async (t) => {
  const course = smallCourse();
  const [filtering, grouping] = course.chapters[0].lessons;
  filtering.explains = ["UNRESOLVED_COLUMN"];
  grouping.explains = ["python-logic"];
  const site = await CourseSite.open(t, course, "#/lesson/filtering");
  site.startEngine();
  const example = site.task("Example 1");
  const alert = example.output.getByRole("alert");
  const texts = (selector) => alert.locator(selector).allTextContents();

  async function fail(code, exception) {
    await example.type(code);
    await example.button("Run this example").click();
    await alert.getByText(exception, { exact: true }).waitFor();
  }

  await t.test("of plain Python has no label and no suggestion", async () => {
    await fail("1 / 0", "ZeroDivisionError");
    assert.deepEqual(await texts(".standing, .suggestion, a"), []);
  });

  await t.test("says what Spark 3 did, and has no link if no lesson explains it", async () => {
    await fail('candy.select(candy.Color.cast("int")).show()', "NumberFormatException");
    assert.deepEqual(await texts(".standing-label"), ["Changed since Spark 3"]);
    assert.match((await texts(".standing"))[0], /Spark 3 gave NULL.*spark\.kindling\.preset/);
    assert.deepEqual(await texts("a"), []);
  });

  await t.test("says what Kindling lacks", async () => {
    await fail('spark.read.format("jdbc").load()', "UnsupportedOperationException");
    assert.deepEqual(await texts(".standing-label"), ["Kindling lacks this"]);
  });

  await t.test("does not link to the lesson that is open", async () => {
    await fail('candy.select("Colour")', "AnalysisException");
    assert.deepEqual(await texts(".standing-label"), ["Real Spark fails too"]);
    assert.deepEqual(await texts("a"), []);
  });

  await t.test("in a UDF names the row, and shows the function's own line", async () => {
    await fail(FAILING_UDF, "PythonException");
    assert.match((await texts(".message"))[0], /name=None/);
    assert.match((await texts(".circumstance"))[0], /the action on line 7/);
    assert.deepEqual(await texts(".failure-head .hint"), ["line 5"]);
    assert.match(await alert.getByLabel("Traceback").innerText(), /return name\.upper\(\)/);
    await site.assertAccessible();
  });

  await t.test("suggests the learner's own code put right, and leads to its lesson", async () => {
    await fail("candy.where(candy.Count > 20 and candy.Count < 50)", "PySparkValueError");
    assert.deepEqual(await texts(".suggestion code"), ["(candy.Count > 20) & (candy.Count < 50)"]);
    await site.assertAccessible();
    await alert.getByRole("link", { name: "Grouping" }).click();
    await site.heading("Grouping").waitFor();
  });
});
