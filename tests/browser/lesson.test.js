// Working through a lesson: its examples, the four kinds of exercise, and the help on the way.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CourseSite, focusOn } from "./course-site.js";
import { ANSWERS, MARKUP, smallCourse } from "./small-course.js";

test("a lesson", async (t) => {
  const site = await CourseSite.open(t, smallCourse(), "#/lesson/filtering");
  const { page } = site;
  const example = site.task("Example 1");
  const large = site.task("Large orders");

  await t.test("lets Run and Check wait for the engine", async () => {
    await example.button("Run this example").click();
    await example.output.getByText("Waiting for the engine").waitFor();
    await large.open();
    await large.button("Check").click();
    await large.verdict.getByText("Waiting for the engine").waitFor();
    site.startEngine();
    assert.match(await large.outcome(), /^Not yet/);
  });

  await t.test("runs an example beside the text, with the picture that it names", async () => {
    await example.button("Run this example").click();
    assert.equal(await example.ended(), "Finished");
    assert.match(await example.printed(), /Color\|count/);
    const picture = example.region.getByRole("figure").first();
    assert.match(await picture.getAttribute("aria-label"), /^The shuffle/);
    const text = await site.heading("Filtering").boundingBox();
    const drawn = await picture.boundingBox();
    assert.ok(drawn.x >= text.x + text.width && drawn.width > text.width);
    assert.equal(await page.getByRole("textbox").count(), 1);
    // The picture begins below the fold, so the bench scrolls towards it.
    await page.waitForFunction(() => document.querySelector(".in-hand .bench").scrollTop > 0);
  });

  await t.test("lets an example be changed and reset, and the reset be undone", async () => {
    await example.type("print(6 * 7)");
    await example.editor.press("Control+Enter");
    await example.output.getByText("42", { exact: true }).waitFor();
    await example.button("Reset").click();
    await example.editor.getByText("groupBy").waitFor();
    await example.region.getByText("Earlier versions (1)").click();
    await example.button("Restore this Python").click();
    await example.holds("print(6 * 7)");
  });

  await t.test("says what differs, with the evidence and the author's advice", async () => {
    await large.open();
    assert.match(await large.check('candy.where("Count < 90")'), /^Not yet.*The other way/s);
    const rows = large.region.locator(".verdict").getByRole("table").first().getByRole("row");
    assert.deepEqual((await rows.first().locator("th").allTextContents()).slice(0, 3), [
      "State",
      "Color",
      "Count",
    ]);
    assert.ok((await rows.count()) > 1);
    assert.equal(await large.badge.isVisible(), false);
    await site.assertAccessible();
  });

  await t.test("shows the learner's names and values as text", async () => {
    await large.check(`candy.selectExpr("'${MARKUP}' AS State", "Color", "Count")`);
    await large.region.locator(".verdict").getByText(MARKUP).first().waitFor();
    assert.ok((await large.check(`candy.withColumnRenamed("State", "${MARKUP}")`)).includes(MARKUP));
    assert.equal(await page.locator("u").count(), 0);
  });

  await t.test("gives hints one at a time, and then the solution beside one's own", async () => {
    await large.type("candy.limit(1)");
    const hints = large.region.getByRole("list", { name: "Hints" }).getByRole("listitem");
    await large.button("Show hint 1 of 2").press("Enter");
    await focusOn(large.button("Show hint 2 of 2"));
    assert.deepEqual(await hints.allInnerTexts(), ["HINT 1\n\nTry where."]);
    await page.keyboard.press("Enter");
    await focusOn(large.button("Show the solution"));
    assert.equal(await page.getByText(ANSWERS.large).count(), 0);
    await page.keyboard.press("Enter");
    const solution = large.region.getByRole("region", { name: "Solution" });
    await focusOn(solution);
    const [own, authors] = await solution.locator("pre").all();
    assert.equal(await own.textContent(), "candy.limit(1)");
    assert.equal(await authors.textContent(), ANSWERS.large);
    assert.equal((await own.boundingBox()).y, (await authors.boundingBox()).y);
    await site.assertAccessible();
  });

  await t.test("is one column on a tablet and a phone", async () => {
    for (const width of [820, 360]) {
      await site.fit(width);
      assert.equal(await page.getByRole("textbox").count(), 2);
    }
    await site.assertAccessible();
    await site.fit(1280);
  });

  await t.test("passes an answer in SQL, and keeps the text of each language", async () => {
    const query = "SELECT * FROM candy WHERE Count > 90";
    await large.button("SQL").click();
    await large.holds("");
    assert.match(await large.check(query), /^Passed.*That is how large works/s);
    await large.badge.waitFor();
    await large.button("Python").click();
    await large.holds("candy.limit(1)");
    await large.button("SQL").click();
    await large.holds(query);
  });

  await t.test("lets Tab go through the whole page", async () => {
    await site.heading("Filtering").focus();
    const next = site.link("Next Grouping");
    for (let presses = 0; !(await next.evaluate((link) => link.matches(":focus"))); presses++) {
      assert.ok(presses < 60, "the focus is trapped");
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  });

  await t.test("marks the line of an exception, and passes the fix", async () => {
    const typo = await site.task("A typo").open();
    assert.match(await typo.check(), /^Not yet.*NameError on line 2/s);
    assert.equal(await typo.region.locator(".error-line").textContent(), "colourz");
    assert.match(await typo.check(ANSWERS.typo), /^Passed/);
  });

  await t.test("grades the plan as well as the rows", async () => {
    const tuning = await site.task("No shuffle").open();
    assert.match(await tuning.check(), /^Not yet.*Exchange/s);
    assert.match(await tuning.check(ANSWERS.shuffle), /^Passed/);
  });

  await t.test("asks for a prediction first, and then runs the code and explains", async () => {
    const rows = await site.task("How many rows?").open();
    assert.equal(await rows.region.getByRole("button", { name: /^Run|solution/ }).count(), 0);
    assert.match(await rows.predict(0), /^Not yet.*There are more/s);
    assert.equal(await rows.printed(), "200\n");
    assert.match(await rows.predict(1), /^Passed.*That is how rows works/s);
    await site.assertAccessible();
  });

  await t.test("comes back to the same exercise, and keeps the passes", async () => {
    await page.reload();
    await page.getByRole("radio", { name: "Two hundred", checked: true }).waitFor();
    await site.go("#/", "Small course");
    await page.getByText("2 of 3 lessons finished · 4 of 4 exercises passed").waitFor();
  });
});

test("an assignment", async (t) => {
  const site = await CourseSite.open(t, { ...smallCourse(), assignment: true });
  const large = site.task("Large orders");
  site.startEngine();

  await t.test("asks for a student id and an export", async () => {
    await site.link("enter your student id and export your work").click();
    await site.page.getByLabel("Student id").fill("s123");
    await site.go("#/lesson/filtering/large", "Filtering");
    await site.page.getByText("You are working as s123").waitFor();
  });

  await t.test("offers hints and no solution", async () => {
    await large.button("Show hint 1 of 2").click();
    await large.button("Show hint 2 of 2").click();
    await large.button("No more hints").waitFor();
  });

  await t.test("counts a pass only for the answer that would be handed in", async () => {
    await large.check(ANSWERS.large);
    await large.badge.waitFor();
    await large.type("candy.limit(1)");
    await large.badge.waitFor({ state: "hidden" });
  });
});
