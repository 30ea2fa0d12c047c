// The optimizer picture: stepping through the rules, and running again without one.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { assertRunsCompared, rowsShuffled } from "./comparison.js";
import { picturesOf } from "./pictures.js";

const LATE_FILTER = `spark.range(3000).selectExpr("id", "id * 2 AS twice").createOrReplaceTempView("t")
spark.table("t").repartition(4).filter("id < 10 * 3").collect()`;

/** The operators of a plan's text, without the tree that is drawn before them. */
const linesOf = (plan) => plan.trimEnd().split("\n").map((line) => line.replace(/^[ :+-]*/, ""));

test("each rule shows its change and its reason, and doing without one has a cost", async (t) => {
  const pictures = await picturesOf(t, LATE_FILTER);
  const { page, panel } = pictures;
  const [query] = pictures.trace.queries;
  await pictures.open("Optimizer");
  const texts = (selector) => panel.locator(`svg.rewrite ${selector}`).allTextContents();
  const button = (name) => panel.getByRole("button", { name, exact: true });

  let before = linesOf(query.plans.analyzed).slice(1);
  for (const [step, { rule, plan, is_optional }] of query.rewrites.entries()) {
    if (step > 0) await button("Next").click();
    await panel.locator(".after .heading", { hasText: rule }).waitFor();
    const after = linesOf(plan);
    assert.deepEqual(await texts(".before .entry title"), before);
    assert.deepEqual(await texts(".after .entry title"), after);
    const kept = await texts(".after .kept title");
    assert.deepEqual(await texts(".before .kept title"), kept);
    assert.ok(kept.length < Math.max(before.length, after.length), `${rule} has no mark`);
    assert.match(await panel.locator(".rule-purpose").textContent(), /\w\. Here it /);
    assert.equal(await panel.getByRole("checkbox").count(), Number(is_optional));
    before = after;
  }
  assert.deepEqual(before, linesOf(query.plans.optimized));
  assert.equal(await button("Next").getAttribute("aria-disabled"), "true");

  const goTo = async (rule) => {
    const index = query.rewrites.findIndex((rewrite) => rewrite.rule === rule);
    await panel.getByLabel("Step", { exact: true }).selectOption({ index });
    await panel.locator(".after .heading", { hasText: rule }).waitFor();
  };
  await goTo("ConstantFolding");
  assert.match((await texts(".after .changed title")).join(), /< 30\)/);
  assert.ok((await panel.locator(".after .mark").count()) > 0);

  await goTo("PushDownPredicates");
  assert.match((await texts(".after .moved title")).join(), /^Filter/);
  assert.match((await pictures.saveSvg()).text, /After PushDownPredicates/);
  await panel.getByRole("checkbox", { name: "Switch PushDownPredicates off" }).check();
  // As in Spark, a later rule then moves the filter.
  await panel.getByRole("checkbox", { name: "Switch PushPredicateThroughNonJoin off" }).click();
  const name = "Without PushDownPredicates and PushPredicateThroughNonJoin";
  const cost = panel.getByRole("figure", { name });
  await cost.waitFor();
  const replays = (await pictures.traces()).slice(-3).map(({ queries }) => queries[0]);
  assert.deepEqual([query, ...replays].map(rowsShuffled), [30, 30, 30, 3000]);
  const runs = [replays[0], replays[2]];
  const { sides } = await assertRunsCompared(cost, runs);
  assert.ok(sides[1].some(({ change }) => change !== "kept"));
  await pictures.shoot("optimizer");
  assert.deepEqual(await accessibilityFaults(page), []);

  await goTo("ConstantFolding");
  await panel.getByRole("checkbox").check();
  const costlier = panel.getByRole("figure", { name: /^Without Push.* and ConstantFolding$/ });
  await costlier.waitFor();
  const [{ rewrites }] = (await pictures.traces()).at(-1).queries;
  assert.ok(rewrites.every(({ rule }) => !/^Push|ConstantFolding/.test(rule)));
  await button("Switch them back on").click();
  await costlier.waitFor({ state: "detached" });
  assert.equal(await panel.getByRole("checkbox").isChecked(), false);

  await pictures.run("spark.sparkContext.parallelize([1, 2]).collect()");
  await panel.getByText("An RDD has no optimizer").waitFor();
});
