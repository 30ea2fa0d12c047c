// Finding one's way about a course. None of it needs the engine, which is never let in.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CourseSite, focusOn } from "./course-site.js";
import { MARKUP, largeCourse, smallCourse } from "./small-course.js";

test("the course map", async (t) => {
  const site = await CourseSite.open(t, smallCourse());
  const { page } = site;

  await t.test("is readable while the engine loads behind a progress bar", async () => {
    await page.getByRole("progressbar", { name: "Engine downloaded" }).waitFor();
    await site.link("Not begun: Filtering").getByText("All about filtering.").waitFor();
    await page.getByText("0 of 3 lessons finished · 0 of 4 exercises passed").waitFor();
    assert.equal(await page.locator(".editor").count(), 0, "an instructor's course has no example");
  });

  await t.test("has a skip link, which leaves the route alone", async () => {
    const address = page.url();
    await page.keyboard.press("Tab");
    await focusOn(site.link("Skip to the content"));
    await page.keyboard.press("Enter");
    await focusOn(site.heading("Small course"));
    assert.equal(page.url(), address);
  });

  await t.test("leads from lesson to lesson, with the title and the focus", async () => {
    await site.link("Start the course").click();
    await focusOn(site.heading("Filtering"));
    assert.equal(await page.title(), "Filtering · Small course");
    await site.link("Next Grouping").click();
    await site.link("Next Further reading").click();
    await site.link("Previous Grouping").click();
    await focusOn(site.heading("Grouping"));
  });

  await t.test("shows progress after a reload, and continues where one left off", async () => {
    await site.go("#/", "Small course");
    await page.reload();
    await site.link("Finished: Further reading").waitFor();
    await site.link(/^Begun: Filtering 0 of 1 passed/).waitFor();
    await page.getByText("1 of 3 lessons finished").waitFor();
    await site.assertAccessible();
    await site.link("Continue where you left off").click();
    await site.heading("Grouping").waitFor();
  });

  await t.test("searches titles and text by keyboard, titles first", async () => {
    await site.go("#/", "Small course");
    const field = page.getByRole("searchbox");
    const hits = page.getByRole("search").getByRole("link");
    const tally = page.getByRole("search").getByRole("status");
    await field.fill("nowhere");
    await tally.getByText("No lesson has all of those words.").waitFor();
    await field.press("Escape");
    await page.getByRole("navigation", { name: "Lessons" }).waitFor();
    await field.fill("FILTERING");
    await tally.getByText("2 lessons found").waitFor();
    assert.deepEqual(await hits.locator("strong").allTextContents(), ["Filtering", "Grouping"]);
    assert.match(await hits.last().textContent(), /After filtering, a shuffle/);
    assert.equal(await hits.last().locator("mark").textContent(), "filtering");
    await site.assertAccessible();
    for (const key of ["ArrowDown", "ArrowDown", "ArrowUp", "ArrowDown", "Enter"]) {
      await page.keyboard.press(key);
    }
    await site.heading("Grouping").waitFor();
    await page.goBack();
    await field.fill("the end");
    await field.press("Enter");
    await site.heading("Further reading").waitFor();
  });

  await t.test("renders a lesson's Markdown, and none of its HTML", async () => {
    await site.go("#/lesson/filtering", "Filtering");
    await page.getByRole("cell", { name: "where" }).locator("code").waitFor();
    await page.getByText(MARKUP).waitFor();
    assert.equal(await page.locator('main :is(u, img, [href^="javascript"])').count(), 0);
    await site.link(/^grouping$/).click();
    await site.heading("Grouping").waitFor();
  });

  await t.test("follows the system's theme until told otherwise, and remembers", async () => {
    const toggle = (pressed) => page.getByRole("button", { name: "Dark theme", pressed });
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await paper();
    await page.emulateMedia({ colorScheme: "dark" });
    await toggle(true).waitFor();
    const dark = await paper();
    assert.notEqual(dark, light);
    await page.emulateMedia({ colorScheme: "light" });
    await toggle(false).click();

    // The choice must hold before the workbench has arrived, or the other theme would flash.
    let arrive;
    const arrived = new Promise((resolve) => (arrive = resolve));
    await page.route(/workbench.*\.wasm/, (request) => arrived.then(() => request.continue()));
    await page.reload({ waitUntil: "commit" });
    await page.getByText("Loading Kindling").waitFor();
    assert.equal(await paper(), dark);
    arrive();
    await toggle(true).click();
    assert.equal(await paper(), light);
  });

  await t.test("explains an unknown address", async () => {
    await site.go("#/no/such/page", "Page not found");
    await site.assertAccessible();
    await site.link("Go to the course map").click();
    await site.heading("Small course").waitFor();
    await site.go("#/work", "Your work");
    await site.assertAccessible();
  });

  await t.test("explains a course that does not load, and tries again", async () => {
    site.course = null;
    await page.reload();
    await page.getByRole("alert").getByText("The server answered 503").waitFor();
    await site.assertAccessible();
    site.course = { id: "half a course" };
    await page.getByRole("button", { name: "Try again" }).click();
    await page.getByRole("alert").getByText("missing field").waitFor();
  });

  await t.test("opens only the present chapter of a long course, and fits a phone", async () => {
    site.course = largeCourse();
    await page.reload();
    await site.go("#/lesson/l5-2", "Lesson 5.2");
    await site.go("#/", "Small course");
    await page.getByText("0 of 104 lessons finished").waitFor();
    const shown = page.getByRole("navigation", { name: "Lessons" }).getByRole("link");
    assert.equal(await shown.count(), 8);
    assert.match(await shown.first().textContent(), /^Lesson 5\.0/);
    await page.getByRole("heading", { name: "Chapter 12" }).click();
    await site.link("Lesson 12.7").waitFor();
    await site.fit(320);
  });
});
