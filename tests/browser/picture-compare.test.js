// The compare picture: a plan before and after adaptive execution, and two runs side by side.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { assertRunsCompared, readComparison, rowCount, rowsShuffled, sum } from "./comparison.js";
import { picturesOf } from "./pictures.js";

/** Both sides look too large to broadcast, until the filter of one has run. */
const join = (small) => `spark.conf.set("spark.sql.autoBroadcastJoinThreshold", 10_000)
few = spark.range(9000).filter("id % 30 = 0")
spark.range(20_000).join(${small}, "id").collect()`;

const namesOf = (operators) => operators.map(({ name }) => name).sort();

test("what adaptive execution changed is marked, and so is what a second run did", async (t) => {
  const pictures = await picturesOf(t, join("few"));
  const { page, panel } = pictures;
  const [first] = pictures.trace.queries;
  await pictures.open("Compare");

  const { totals, sides } = await readComparison(panel);
  assert.deepEqual(sides.map(namesOf), [first.planned, first.nodes].map(namesOf));
  const joins = sides.map((side) => side.find(({ name }) => name.endsWith("Join")));
  assert.deepEqual(joins, [
    { name: "SortMergeJoin", rows: "", change: "changed" },
    { name: "BroadcastHashJoin", rows: rowCount(300), change: "changed" },
  ]);
  assert.deepEqual(namesOf(sides[0].filter(({ change }) => change === "removed")), ["Sort", "Sort"]);
  assert.deepEqual(totals.Sorts, ["2", "0"]);
  const written = sum(first.shuffles.map(({ rows }) => rows.length));
  assert.equal(totals["Shuffle partitions to read"][0], String(written));
  const reasons = panel.getByRole("listitem");
  assert.equal(await reasons.count(), first.adaptations.length);
  await pictures.shoot("compare-adaptive");
  assert.deepEqual(await accessibilityFaults(page), []);

  const index = first.adaptations.findIndex(({ kind }) => kind === "join_switched");
  const reason = first.adaptations[index].reason.replaceAll("`", "");
  assert.ok((await reasons.nth(index).textContent()).startsWith(reason));
  await reasons.nth(index).getByRole("button", { name: "Show in the plan" }).click();
  await panel.getByRole("heading", { name: "BroadcastHashJoin" }).waitFor();
  await pictures.open("Compare");
  await panel.getByRole("button", { name: "Two runs" }).click();
  await panel.getByText("Only one query has run so far").waitFor();

  const [second] = (await pictures.run(join('few.hint("broadcast")'))).queries;
  const runs = panel.getByRole("figure", { name: "Two runs" });
  const drawn = await assertRunsCompared(runs, [first, second]);
  assert.ok(drawn.sides[0].some(({ name, change }) => name === "Exchange" && change === "removed"));
  await runs.getByText(`shuffled went from ${rowsShuffled(first)} to 0.`).waitFor();
  await pictures.shoot("compare-runs");
  assert.deepEqual(await accessibilityFaults(page), []);
  assert.match((await pictures.saveSvg()).text, />Before<.*>After</s);

  await runs.getByLabel("Before", { exact: true }).selectOption({ index: 0 });
  await runs.getByText("The two plans are the same.").waitFor();
  await assertRunsCompared(runs, [second, second]);
});
