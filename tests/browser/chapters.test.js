// Walks two chapters of the built-in course, and passes every exercise through the page.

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
  // An exercise in one language has no such button.
  const language = task.button(code.language === "sql" ? "SQL" : "Python");
  if (await language.count()) await language.click();
  return task.check(code.text);
}

/** An example opens on the picture that its text speaks of, and that has something in it. */
async function seePicture({ region }, picture) {
  const name = new RegExp(`^${picture === "plans" ? "plan" : picture}$`, "i");
  await region.getByRole("tabpanel", { name }).getByRole("figure").first().waitFor();
}

async function workThrough(site, blocks) {
  let examples = 0;
  for (const { example, exercise } of blocks) {
    if (example) {
      const task = site.task(`Example ${++examples}`);
      await task.button("Run this example").click();
      assert.equal(await task.ended(), example.raises ? "Failed" : "Finished", example.id);
      if (example.picture) await seePicture(task, example.picture);
    } else if (exercise) {
      const verdict = await solve(site.task(exercise.title), exercise.solution.answer);
      assert.match(verdict, /^Passed/, `${exercise.id}: ${verdict}`);
    }
  }
}

test("the first chapter", async (t) => {
  const site = new CourseSite(await openSite(t));
  const { page } = site;
  await page.getByRole("banner").getByText("Ready on").waitFor();
  await site.link("Start the course").click();

  for (const { title, blocks } of lessons) {
    await t.test(title, async () => {
      await site.heading(title).waitFor();
      await workThrough(site, blocks);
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

// Its lessons rely on tasks getting copies, though here the workers share the driver's interpreter.
test("the chapter on RDDs", async (t) => {
  const site = new CourseSite(await openSite(t));
  await site.page.getByRole("banner").getByText("Ready on").waitFor();
  const chapter = course.chapters.find(({ title }) => title.includes("RDDs"));
  for (const { id, title, blocks } of chapter.lessons) {
    await t.test(title, async () => {
      await site.go(`#/lesson/${id}`, title);
      await workThrough(site, blocks);
    });
  }
});
