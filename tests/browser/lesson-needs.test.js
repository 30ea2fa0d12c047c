// A lesson that needs a package which the site lacks is no dead end.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CourseSite } from "./course-site.js";
import { smallCourse } from "./small-course.js";

function courseWith(changes) {
  const course = smallCourse();
  course.chapters[0].lessons[0].needs = ["numpy", "pandas", "pyarrow"];
  return { ...course, packages: ["numpy"], ...changes };
}

async function openLesson(t, course) {
  const site = await CourseSite.open(t, course, "#/lesson/filtering");
  await site.heading("Filtering").waitFor();
  return { site, text: await site.page.getByRole("main").textContent() };
}

test("it gives the local commands, and can be finished", async (t) => {
  const { site, text } = await openLesson(t, courseWith({ id: "kindling" }));
  assert.match(text, /This lesson needs pandas and pyarrow, which this site lacks/);
  assert.match(text, /pip install numpy pandas pyarrow\nkindling course export filtering \\\n +--out/);
  assert.match(text, /kindling course try filtering\/large answer\.py(?! --course)/);
  await site.assertAccessible();
  await site.fit(360);
  await site.go("#/", "Small course");
  await site.link(/^Finished:.*Filtering.*Needs pandas and pyarrow/).waitFor();
});

test("an instructor's course is named by its folder", async (t) => {
  const { text } = await openLesson(t, courseWith({}));
  assert.match(text, /export filtering COURSE \\.*answer\.py --course COURSE/s);
});

test("where the site has it all, the lesson is like any other", async (t) => {
  const { site, text } = await openLesson(t, courseWith({ packages: ["numpy", "pandas", "pyarrow"] }));
  assert.doesNotMatch(text, /kindling course/);
  await site.go("#/", "Small course");
  await site.link(/^Begun:.*Filtering.*0 of 1 passed/).waitFor();
});
