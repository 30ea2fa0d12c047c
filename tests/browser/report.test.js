// The page that `kindling run --report` writes, opened from the disk with no network.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

import { accessibilityFaults } from "./accessibility.js";
import { openPicture } from "./pictures.js";
import { KINDLING, openSite } from "./support.js";

const PROGRAM = `from pyspark.sql import SparkSession, Window, functions as F

spark = SparkSession.builder.master("local[4]").getOrCreate()
numbers = spark.range(300_000)
ranked = numbers.withColumn("place", F.rank().over(Window.orderBy("id")))
kept = ranked.where("place % 3 = 0")
kept.groupBy(F.lit("</script>"), F.col("id") % 7).count().collect()
`;

test("a report shows every picture, offline", async (t) => {
  const cwd = await mkdtemp(path.join(tmpdir(), "kindling-report-"));
  t.after(() => rm(cwd, { recursive: true }));
  await writeFile(path.join(cwd, "job.py"), PROGRAM);
  await promisify(execFile)(KINDLING, ["run", "--report", "out.html", "job.py"], { cwd });

  const root = pathToFileURL(`${cwd}/`).href;
  const page = await openSite(t, { root, path: "out.html", offline: true });
  const panel = page.getByRole("tabpanel");
  const { trace } = JSON.parse(await page.locator("#report").textContent());
  await panel.locator(".operator").first().waitFor();
  assert.deepEqual(
    await panel.locator(".operator .name").allTextContents(),
    trace.queries[0].nodes.map(({ name }) => name),
  );

  await panel.locator(".operator", { hasText: "Range" }).click();
  assert.equal(await page.locator(".marked-line").textContent(), "numbers = spark.range(300_000)");
  assert.deepEqual(await accessibilityFaults(page), []);

  for (const name of ["Plan", "Optimizer", "Shuffle", "Jobs"]) {
    await openPicture(page, name);
    await panel.locator("svg").first().waitFor();
    const saving = page.waitForEvent("download");
    await panel.getByRole("button", { name: "Save as SVG" }).first().click();
    const svg = await readFile(await (await saving).path(), "utf8");
    assert.doesNotMatch(svg, /var\(--/, `${name} needs none of the page's styles`);
    assert.ok(await page.evaluate(widthAsImage, svg), `${name} opens as an image`);
  }

  await page.getByRole("tab", { name: "Jobs" }).press("End");
  await panel.getByText(trace.advice[0].title).waitFor();
  assert.equal(trace.advice[0].topic, "unpartitioned-window");
});

async function widthAsImage(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  await image.decode();
  return image.naturalWidth;
}
