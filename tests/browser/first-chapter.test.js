// Walks the first chapter of the built-in course, and passes every exercise through the page.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";

import { DIST } from "../../scripts/server.js";
import { CourseSite } from "./course-site.js";
import { openSite } from "./support.js";

const course = JSON.parse(await readFile(`${DIST}/course/course.json`, "utf8"));
const { lessons } = course.chapters[0];

async function solve(task, { code, choice }) {
  await task.open();
  if (!code) return task.predict(choice);
  await task.button(code.language === "sql" ? "SQL" : "Python").click();
  return task.check(code.text);
}

test("the first chapter", async (t) => {
  const site = new CourseSite(await openSite(t));
  const { page } = site;
  await page.getByRole("banner").getByText("Ready on").waitFor();
  await site.link("Start the course").click();

  for (const { title, blocks } of lessons) {
    await t.test(title, async () => {
      await site.heading(title).waitFor();
      let examples = 0;
      for (const { example, exercise } of blocks) {
        if (example) {
          const task = site.task(`Example ${++examples}`);
          await task.button("Run this example").click();
          assert.equal(await task.ended(), example.raises ? "Failed" : "Finished", example.id);
        } else if (exercise) {
          const verdict = await solve(site.task(exercise.title), exercise.solution.answer);
          assert.match(verdict, /^Passed/, `${exercise.id}: ${verdict}`);
        }
      }
      await page.locator("[rel=next]").click();
    });
  }

  await t.test("is then finished on the map", async () => {
    await site.go("#/", course.title);
    const summary = page.locator(".chapter summary").first();
    await summary.getByText(`${lessons.length} of ${lessons.length} lesson`).waitFor();
  });

  await t.test("ends an endless answer on Stop, and on leaving the lesson", async () => {
    const [{ id, title, blocks }] = lessons;
    const { exercise } = blocks.find(({ exercise }) => exercise?.kind === "write");
    const task = site.task(exercise.title);
    await site.go(`#/lesson/${id}/${exercise.id}`, title);
    await task.type("while True: pass");
    await task.button("Check").click();
    await task.verdict.getByText("Checking").waitFor();
    await task.button("Stop").click();
    await task.verdict.getByText("The check was stopped.").waitFor();
    await task.button("Run").click();
    await task.output.getByText("Running").waitFor();
    await site.go("#/work", "Your work");
    await page.goBack();
    assert.match(await solve(task, exercise.solution.answer), /^Passed/);
  });
});
