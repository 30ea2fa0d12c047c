// Code and progress outlast a reload, a crash and a second tab, and travel in one file.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { test } from "node:test";

import { Host } from "./host.js";
import { Learner, workIn } from "./learner.js";
import { ANSWERS } from "./small-course.js";
import { crashAndReopen } from "./support.js";

const NO_ENGINE = { isolation: false };
const EXERCISE_KEY = 'kindling:work:["/site/","small",{"block":["filtering","large"]}]';

const fixture = (name) => readFile(new URL(`../fixtures/${name}`, import.meta.url), "utf8");

function backupOf(work) {
  const body = JSON.stringify(work);
  const sha256 = createHash("sha256").update(body).digest("hex");
  return `${JSON.stringify({ format: "kindling-export", version: 1, sha256 })}\n${body}\n`;
}

async function openTwoTabs(t) {
  const one = await Learner.arrive(t, null, NO_ENGINE);
  // Lets the second tab miss a change, as one that the browser has frozen does.
  await one.page.context().addInitScript(() => {
    addEventListener("storage", (event) => window.isFrozen && event.stopImmediatePropagation());
  });
  return [one, await one.inNewTab()];
}

test("code and progress survive a reload and a killed tab", async (t) => {
  let learner = await Learner.arrive(t);
  let exercise = await learner.exercise();
  assert.match(await exercise.check(ANSWERS.large), /^Passed/);
  await exercise.type("# typed just before the reload");
  await learner.page.reload();
  await exercise.holds("# typed just before the reload");

  await exercise.type("# typed before the crash");
  await exercise.holds("# typed before the crash");
  learner = new Learner(await crashAndReopen(learner.page));
  exercise = await learner.exercise();
  await exercise.holds("# typed before the crash");
  await exercise.badge.waitFor();
});

test("two tabs follow each other, and rival edits are both kept", async (t) => {
  const [one, two] = await openTwoTabs(t);
  const [first, second] = [await one.exercise(), await two.exercise()];
  await first.type("# shared");
  await second.holds("# shared");

  await two.page.evaluate(() => (window.isFrozen = true));
  await first.type("# from one");
  await two.page.waitForFunction((key) => localStorage[key].includes("from one"), EXERCISE_KEY);
  await second.type("# from two");
  await first.holds("# from two");
  await first.region.getByText("Earlier versions (1)").click();
  await first.button("Restore this Python").click();
  await first.holds("# from one");
});

test("edits to different cells of the notebook merge", async (t) => {
  const [one, two] = await openTwoTabs(t);
  const cell = ({ page }, number) =>
    page.getByRole("group", { name: `Cell ${number}`, exact: true }).getByRole("textbox");
  for (const { page } of [one, two]) await page.evaluate(() => (location.hash = "#/playground"));
  await one.page.getByRole("button", { name: "Delete all cells" }).click();
  await one.page.getByRole("button", { name: "Add Python cell" }).click();
  await cell(one, 2).fill("# shared");
  await two.sees("# shared");

  await two.page.evaluate(() => (window.isFrozen = true));
  await cell(one, 1).fill("# from one");
  await two.page.waitForFunction(() => Object.values(localStorage).join().includes("from one"));
  await cell(two, 2).fill("# from two");
  for (const tab of [one, two]) {
    await cell(tab, 1).filter({ hasText: "# from one" }).waitFor();
    await cell(tab, 2).filter({ hasText: "# from two" }).waitFor();
    assert.equal(await cell(tab, 3).count(), 0);
  }
});

test("a record from a newer release is left alone", async (t) => {
  const newer = '{"version":2,"value":"from the future"}';
  const stored = { [EXERCISE_KEY]: newer };
  const prepare = (page) => page.evaluate((all) => void Object.assign(localStorage, all), stored);
  const learner = await Learner.arrive(t, null, { ...NO_ENGINE, prepare });
  await learner.sees("saved by a newer release");
  const exercise = await learner.exercise();
  await exercise.type("# new work");
  await learner.page.reload();
  await exercise.holds("# new work");
  assert.equal(await learner.page.evaluate((key) => localStorage[key], EXERCISE_KEY), newer);
});

test("where storage is full, the learner is warned, works on, and gets a backup", async (t) => {
  const learner = await Learner.arrive(t, null, NO_ENGINE);
  const exercise = await learner.exercise();
  await learner.page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size >>= 1) {
      try {
        localStorage.filler = (localStorage.filler ?? "") + "x".repeat(size);
      } catch {
        // A smaller piece may still fit.
      }
    }
  });
  await exercise.type("# no room");
  const warning = learner.page.getByRole("alert").filter({ hasText: "not saved" });
  await warning.waitFor();
  await learner.assertAccessible();
  const { lessons } = workIn(await learner.export());
  assert.equal(lessons.filtering.blocks.large.code.text, "# no room");

  await learner.page.evaluate(() => localStorage.removeItem("filler"));
  await exercise.type("# room again");
  await warning.waitFor({ state: "hidden" });
});

test("where storage is forbidden, code and files stay in memory", async (t) => {
  function forbid() {
    const get = () => {
      throw new DOMException("Access is denied.", "SecurityError");
    };
    for (const name of ["localStorage", "indexedDB"]) Object.defineProperty(window, name, { get });
  }
  const prepare = (page) => page.addInitScript(forbid);
  const learner = await Learner.arrive(t, null, { ...NO_ENGINE, prepare });
  await (await learner.exercise()).type("# in memory");
  await learner.addFile("a.txt", "hi\n");
  await learner.sees("not saved");
  const { lessons, files } = workIn(await learner.export());
  assert.equal(lessons.filtering.blocks.large.code.text, "# in memory");
  assert.deepEqual(files, { "/workspace/a.txt": "aGkK" });

  await learner.work();
  await learner.import(
    backupOf({ ...workIn(await learner.export()), files: { "/workspace/a.txt": "" } }),
  );
  await learner.sees("Imported.");
  assert.equal(workIn(await learner.export()).files["/workspace/a (2).txt"], "aGkK");
});

test("lasting storage is asked for once there is work, and a refusal is told", async (t) => {
  const prepare = (page) =>
    page.addInitScript(() => (navigator.storage.persist = async () => !(window.wasAsked = true)));
  const learner = await Learner.arrive(t, null, { ...NO_ENGINE, prepare });
  const exercise = await learner.exercise();
  await exercise.type("# worth keeping");
  await learner.sees("this browser may clear it");
  assert.equal(await learner.page.evaluate(() => window.wasAsked), true);
  assert.equal(workIn(await learner.export()).course, "small");
});

test("a backup carries everything to another browser", async (t) => {
  const host = await Host.start(t);
  const home = await Learner.arrive(t, host, NO_ENGINE);
  await (await home.exercise()).type("# from home");
  await home.addFile("/data/a.txt", "home");
  await home.work();
  await home.page.getByLabel("Student id").fill("s-042");
  await home.assertAccessible();
  const { notebook } = workIn(await fixture("export-v1.kindling"));
  const work = { ...workIn(await home.export()), notebook };
  const backup = backupOf(work);

  const school = await Learner.arrive(t, host, NO_ENGINE);
  await (await school.exercise()).type("# from school");
  await school.addFile("/data/a.txt", "school");
  await school.work();

  await t.test("a bad one is refused, and changes nothing", async () => {
    const before = await school.export();
    const refusals = [
      [backup.replace("from home", "from hone"), "do not match its checksum"],
      [backup.replace('"version":1', '"version":2'), "from a newer release"],
      [backupOf({ ...work, files: { "/data/../lib/os.py": "" } }), "outside the learner's folders"],
      [await fixture("export-v1.kindling"), "for another course: “sample”"],
    ];
    for (const [text, reason] of refusals) {
      await school.import(text);
      await school.sees(reason);
    }
    assert.equal(await school.export(), before);
  });

  await t.test("a good one keeps what it displaces, once, and is not trusted", async () => {
    for (let times = 0; times < 2; times++) {
      await school.import(backup);
      await school.sees("Imported.");
      await school.page.reload();
    }
    const { student, lessons, notebook, files } = workIn(await school.export());
    assert.equal(student, "s-042");
    const { code, earlier } = lessons.filtering.blocks.large;
    assert.deepEqual(
      [code, ...earlier].map(({ text }) => text),
      ["# from home", "# from school"],
    );
    assert.deepEqual(notebook.cells, [{ id: "a1", kind: "sql", text: "SELECT 2", trusted: false }]);
    assert.deepEqual(files, { "/data/a.txt": btoa("home"), "/data/a (2).txt": btoa("school") });
  });
});
