// The plan picture: its figures, an operator's details, and the ties between operators and lines.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { isTime, rowCount } from "./comparison.js";
import { picturesOf } from "./pictures.js";

const JOIN = `from pyspark.sql import functions as F
orders = spark.range(5000).select("id", (F.col("id") % 50).alias("shop"))
shops = spark.range(40).select(F.col("id").alias("shop"), F.lit(None).alias("city"))
large = orders.filter(F.col("id") > 999)
joined = large.join(shops, "shop")
joined.groupBy("city").agg(F.sum("id")).collect()`;

const SELF_JOIN = `counts = spark.range(100).selectExpr("id % 7 AS key").groupBy("key").count()
counts.hint("merge").join(counts, "key").collect()`;

const TWICE = `pairs = spark.sparkContext.parallelize(range(9), 2).map(lambda n: (n % 3, n))
sums = pairs.reduceByKey(max)
sums.count()
sums.collect()`;

const LARGE = `parts = [spark.range(n + 9).filter("id > 1").selectExpr(f"id + {n}") for n in range(70)]
whole = parts.pop()
for part in parts: whole = whole.union(part)
whole.collect()`;

const linesOf = ({ origin, lines }) => [origin.line, ...lines].map((place) => place?.line);

async function assertGraph(panel, { nodes, stages }) {
  await panel.locator(".operator").nth(nodes.length - 1).waitFor();
  const texts = (selector) => panel.locator(`svg.plan ${selector}`).allTextContents();
  assert.deepEqual(await texts(".operator .name"), nodes.map(({ name }) => name));
  assert.deepEqual(await texts(".operator .rows"), nodes.map(({ rows }) => rowCount(rows)));
  const times = await texts(".operator .time");
  assert.ok(nodes.every(({ micros }, id) => isTime(times[id], micros)), times.join());
  assert.deepEqual(
    (await texts(".stage .tasks")).map((text) => parseInt(text)),
    stages.map((stage) => stage.task_count),
  );
  const edges = nodes.flatMap(({ children }) => children).length;
  assert.equal(await panel.locator(".arrow").count(), edges + 1);
}

async function assertSample(details, name, { columns, rows }) {
  const table = details.getByRole("table", { name });
  assert.ok(rows.length > 0);
  assert.deepEqual(await table.locator("th").allTextContents(), columns);
  const cells = rows.flat().map((cell) => cell ?? "NULL");
  assert.deepEqual(await table.locator("td").allTextContents(), cells);
}

test("an operator shows its work, its rows and its line, and a line its operators", async (t) => {
  const pictures = await picturesOf(t, JOIN);
  const { page, panel, cell } = pictures;
  const [query] = pictures.trace.queries;
  const operators = panel.locator(".operator");
  const details = panel.getByRole("group", { name: "Operator", exact: true });
  await assertGraph(panel, query);
  assert.ok(query.nodes.some(({ micros }) => micros > 0));

  const id = query.nodes.findIndex(({ name }) => name === "BroadcastHashJoin");
  const join = query.nodes[id];
  await operators.nth(id).click();
  await details.getByText("Joins by looking up each row").waitFor();
  const [left, right] = join.children.map((child) => query.nodes[child]);
  await assertSample(details, "First rows in, left side", left.sample);
  await assertSample(details, "First rows in, right side", right.sample);
  await assertSample(details, "First rows out", join.sample);
  const figures = await details.locator("dd").allTextContents();
  assert.deepEqual(figures.slice(0, 2), ["4,000 + 40 rows", rowCount(join.rows)]);
  const code = JOIN.split("\n")[4];
  await details.getByText(code).waitFor();
  assert.equal(await cell.root.locator(".marked-line").textContent(), code);
  await pictures.shoot("plan");
  assert.deepEqual(await accessibilityFaults(page), []);

  await page.keyboard.press("Home");
  for (const { name, metrics } of query.nodes) {
    await details.getByRole("heading", { name, exact: true }).waitFor();
    assert.match(await details.locator(".purpose").textContent(), /\w\.$/);
    const names = await details.locator("dt").allTextContents();
    assert.ok(metrics.every((metric) => names.includes(metric.name)));
    await page.keyboard.press("ArrowDown");
  }
  await details.getByRole("button", { name: "Close" }).click();
  await operators.last().and(page.locator(":focus")).waitFor();
  await cell.root.locator(".marked-line").waitFor({ state: "detached" });
  await page.keyboard.press("Enter");
  await details.waitFor();
  await page.keyboard.press("Escape");
  await details.waitFor({ state: "detached" });

  const assertMarked = async (line) => {
    await panel.getByText(`Line ${line} made`).waitFor();
    const made = query.nodes.filter((node) => linesOf(node).includes(line));
    assert.deepEqual(
      await panel.locator(".operator.marked .name").allTextContents(),
      made.map(({ name }) => name),
    );
  };
  await cell.root.locator(".cm-line").nth(3).click();
  await assertMarked(4);
  await panel.getByLabel("Line of code").selectOption({ label: `Line 5: ${code}` });
  await assertMarked(5);

  const { name, text } = await pictures.saveSvg();
  assert.equal(name, "the-plan.svg");
  assert.ok(query.nodes.every((node) => text.includes(`>${node.name}<`)));
  await panel.getByText("Executed").click();
  assert.equal(await panel.getByLabel("Executed plan").textContent(), query.plans.executed);
});

test("reused exchanges, skipped stages and plans of 200 operators are drawn", async (t) => {
  const pictures = await picturesOf(t, SELF_JOIN);
  const { page, panel } = pictures;
  const [reusing] = pictures.trace.queries;
  const children = reusing.nodes.flatMap((node) => node.children);
  assert.ok(new Set(children).size < children.length, "an operator has two parents");
  await assertGraph(panel, reusing);

  const [, again] = (await pictures.run(TWICE)).queries;
  await pictures.choose(1);
  const skipped = await panel.locator(".ghost title").textContent();
  assert.equal(skipped, again.skipped[0].operators.join(" → "));
  await panel.getByText("It skipped 1 stage").waitFor();

  const [large] = (await pictures.run(LARGE)).queries;
  assert.ok(large.nodes.length > 200);
  await assertGraph(panel, large);
  await panel.locator(".operator").first().press("End");
  await page.keyboard.press("Enter");
  await panel.getByRole("heading", { name: "Union" }).waitFor();
  await pictures.open("Optimizer");
  await panel.locator("svg.rewrite .after .entry").first().waitFor();
  await pictures.open("Compare");
  await panel.locator("svg.comparison .after .entry").nth(200).waitFor();
});
