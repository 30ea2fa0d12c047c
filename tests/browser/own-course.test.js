// An instructor's own course, from `kindling course new` to a student's marks.

import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";

import { serve, site } from "../../scripts/server.js";
import { CourseSite } from "./course-site.js";
import { KINDLING, openSite } from "./support.js";

const SUB_PATH = "/teaching/demo/";

/** Makes the course `demo` in a folder that lasts as long as the test. */
async function newCourse(t) {
  const cwd = await mkdtemp(path.join(tmpdir(), "kindling-course-"));
  t.after(() => rm(cwd, { recursive: true }));
  const course = (...args) => promisify(execFile)(KINDLING, ["course", ...args], { cwd });
  await course("new", "demo");
  return { cwd, course };
}

test("an assignment is built, worked under a sub-path, handed in and graded", async (t) => {
  const { cwd, course } = await newCourse(t);
  await course("build", "demo", "--assignment", "--out", "site");
  const server = await serve({ [SUB_PATH]: site(path.join(cwd, "site")) });
  t.after(() => server.close());
  const root = server.origin + SUB_PATH;
  const page = await openSite(t, { root, path: "#/lesson/filtering", isolation: false });
  const student = new CourseSite(page);

  await page.getByRole("img", { name: /^Four rows go in/ }).evaluate((image) => image.decode());
  const large = await student.task("The large sales").open();
  assert.match(await large.check('sales.where("quantity > 10")'), /^Not yet.*exactly ten/s);
  assert.match(await large.check('sales.where("quantity > 9")'), /^Passed/);

  await student.go("#/work", "Your work");
  await page.getByRole("textbox", { name: /student id/i }).fill("s-17");
  const download = page.waitForEvent("download");
  await page.getByRole("main").getByRole("button", { name: "Download a backup" }).click();
  await (await download).saveAs(path.join(cwd, "work"));
  const { stdout } = await course("grade", "--course", "demo", "work");
  assert.match(stdout, /^"s-17","work",2,7,/m);
});

test("a preview shows a fault, and reloads when it is mended", async (t) => {
  const { cwd } = await newCourse(t);
  const server = spawn(KINDLING, ["course", "serve", "demo", "--port", "0"], { cwd });
  t.after(() => server.kill());
  const [root] = /http:\S+/.exec(await once(server.stdout, "data"));
  const page = await openSite(t, { root, path: "#/lesson/filtering" });
  const author = new CourseSite(page);
  await author.heading("Keeping rows").waitFor();
  assert.equal(await page.evaluate(() => crossOriginIsolated), true);

  const lesson = path.join(cwd, "demo/01-basics/01-filtering.md");
  const text = await readFile(lesson, "utf8");
  await writeFile(lesson, text.replace("title:", "<b>title:"));
  await page.getByText("01-filtering.md:3: unknown key `<b>title`").waitFor();
  await writeFile(lesson, text.replace("Keeping rows", "Choosing rows"));
  await author.heading("Choosing rows").waitFor();
  assert.equal(await page.locator("#preview-faults").isHidden(), true);
});
