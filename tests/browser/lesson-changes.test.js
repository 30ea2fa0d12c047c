// The course is updated under a learner's saved work.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CourseSite } from "./course-site.js";
import { python, smallCourse } from "./small-course.js";

test("saved work", async (t) => {
  const site = await CourseSite.open(t, smallCourse(), "#/lesson/filtering/large");
  const { page } = site;
  const { lessons } = site.course.chapters[0];
  const large = site.task("Large orders");
  const notice = page.getByRole("group", { name: "The lesson has changed" });
  const leftBehind = page.getByRole("region", { name: "Code from an earlier version" });

  async function publishStarter(text) {
    lessons[0].blocks[2].exercise.starter = python(text);
    await page.reload();
  }

  async function assertReachable() {
    await leftBehind.getByText(/^filtering: large$/i).click();
    await leftBehind.getByText("my_code", { exact: true }).waitFor();
  }

  await t.test("gives way to a new starter where there is none", async () => {
    await publishStarter("first");
    await large.holds("first");
    assert.equal(await notice.count(), 0);
  });

  await t.test("is shown beside a new starter, and may be kept", async () => {
    await large.type("my_code");
    await publishStarter("second");
    await notice.getByText("second").waitFor();
    assert.deepEqual(await notice.locator("pre").allTextContents(), ["my_code", "second"]);
    await site.assertAccessible();
    await large.button("Keep my code").click();
    await page.reload();
    await large.holds("my_code");
    assert.equal(await notice.count(), 0);
  });

  await t.test("is set aside when the new starter is taken", async () => {
    await publishStarter("third");
    await large.button("Use the new code").click();
    await large.holds("third");
    await page.reload();
    await large.region.getByText("Earlier versions (1)").click();
    await large.button("Restore this Python").click();
    await large.holds("my_code");
  });

  await t.test("is still in its lesson when its exercise has gone", async () => {
    lessons[0].blocks.pop();
    await page.reload();
    await assertReachable();
  });

  await t.test("is still at its address, and under Your work, when its lesson has gone", async () => {
    lessons.shift();
    await page.reload();
    await page.getByText("This course has no lesson “filtering”").waitFor();
    await assertReachable();
    await site.go("#/work", "Your work");
    await assertReachable();
  });
});
