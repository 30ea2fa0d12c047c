// The site works offline, updates as a whole, and says why when it cannot load.

import assert from "node:assert/strict";
import { test } from "node:test";

import { ISOLATION_HEADERS } from "../../scripts/server.js";
import { Host, builtFile } from "./host.js";
import { Learner } from "./learner.js";
import { ANSWERS, smallCourse } from "./small-course.js";
import { PATIENCE_MILLIS, limitStorage } from "./support.js";

const UPDATE_NOTICE = "A new version of this course is ready";

async function waitForOfflineCopy(learner) {
  await learner.work();
  await learner.sees("ready to work offline");
}

async function assertPasses(learner) {
  assert.match(await (await learner.exercise()).check(ANSWERS.large), /^Passed/);
}

async function versionsKept({ page }) {
  const names = await page.evaluate(() => caches.keys());
  return names.filter((name) => name.startsWith("kindling:site:")).length;
}

/** Has the service worker look for an update, as it does on each visit, and waits for its report. */
function refresh({ page }) {
  return page.evaluate(
    () =>
      new Promise((resolve) => {
        navigator.serviceWorker.addEventListener("message", ({ data }) => resolve(data));
        dispatchEvent(new Event("online"));
      }),
  );
}

/** Publishes a version whose course, data, worker and engine threads all show its `name`. */
async function publish(host, name) {
  const course = smallCourse();
  course.chapters[0].lessons[0].blocks.unshift({ text: `This is the ${name} edition.` });
  const python = await builtFile("kernel/python.js");
  const announce = `new BroadcastChannel("threads").postMessage("${name}");`;
  await host.publish(course, {
    "course/files.json": JSON.stringify({ "my data/a#1.txt": name.length }),
    "course/files/my data/a#1.txt": name,
    "kernel/python.js": python.replace("HOME:", `EDITION: "${name}", HOME:`),
    // Every thread of the engine loads this file.
    "kernel/crash.js": (await builtFile("kernel/crash.js")) + announce,
  });
}

async function editionsSeenByPython(exercise) {
  await exercise.type(
    `import os; print(os.environ["EDITION"], open("/course/my data/a#1.txt").read())`,
  );
  await exercise.button("Run").click();
  assert.equal(await exercise.ended(), "Finished", await exercise.output.textContent());
  return exercise.printed();
}

for (const [kind, headers] of [
  ["a plain host", {}],
  ["a host that isolates", ISOLATION_HEADERS],
]) {
  test(`after one visit to ${kind}, the course works with the host gone`, async (t) => {
    const host = await Host.start(t, { headers });
    const learner = await Learner.arrive(t, host);
    await waitForOfflineCopy(learner);
    await learner.sees(/^Ready on/);
    const large = host.requests.filter((path) => /^kernel\/.*\.(wasm|zip)$/.test(path));
    assert.deepEqual([large.length, new Set(large).size], [4, 4]);

    host.stop();
    await learner.page.reload();
    await assertPasses(learner);
    assert.equal(await learner.page.evaluate(() => crossOriginIsolated), true);
  });
}

test("an update is used only when it is whole, and only by new tabs", async (t) => {
  const host = await Host.start(t);
  await publish(host, "old");
  const old = await Learner.arrive(t, host);
  await waitForOfflineCopy(old);
  const exercise = await old.exercise();

  await publish(host, "new");
  host.answers.set("kernel/python.js", "a file that its checksum does not match");
  assert.deepEqual(await refresh(old), { isComplete: true, isUpdateReady: false });
  await old.page.reload();
  await old.sees("This is the old edition.");
  await old.sees(/^Ready on/);

  await publish(host, "new");
  host.requests.length = 0;
  await refresh(old);
  await old.sees(UPDATE_NOTICE);
  assert.ok(!host.requests.includes("kernel/wasm_bg.wasm"), "an unchanged file is not fetched");

  // The browser ends idle service workers, and the kernel restarts after a crash.
  const session = await old.page.context().newCDPSession(old.page);
  await session.send("ServiceWorker.enable");
  await session.send("ServiceWorker.stopAllWorkers");
  await old.page.evaluate(() => {
    window.threads = [];
    new BroadcastChannel("threads").onmessage = ({ data }) => window.threads.push(data);
  });
  await exercise.type("import os; os.abort()");
  await exercise.button("Run").click();
  await exercise.output
    .getByText(/kernel failed/)
    .first()
    .waitFor();
  assert.equal(await editionsSeenByPython(exercise), "old old\n");
  assert.deepEqual([...new Set(await old.page.evaluate(() => window.threads))], ["old"]);

  const fresh = await old.inNewTab();
  await fresh.sees("This is the new edition.");
  const sameExercise = await fresh.exercise();
  await sameExercise.editor.filter({ hasText: "EDITION" }).waitFor();
  assert.equal(await editionsSeenByPython(sameExercise), "new new\n");
  assert.equal(await versionsKept(fresh), 2);
  await old.page.close();
  // The browser takes a moment to let go of a closed tab.
  const giveUpAt = Date.now() + PATIENCE_MILLIS;
  while ((await versionsKept(fresh)) > 1 && Date.now() < giveUpAt) await refresh(fresh);
  assert.equal(await versionsKept(fresh), 1);
});

test("two sites on one origin keep their own work and their own copies", async (t) => {
  const host = await Host.start(t);
  const outer = await Learner.arrive(t, host);
  await (await outer.exercise()).type("# outer");
  await waitForOfflineCopy(outer);
  await publish(host, "inner");
  const inner = await outer.inNewTab(`${host.root}inner/`);
  await waitForOfflineCopy(inner);
  assert.equal(await versionsKept(inner), 2);

  host.stop();
  await inner.page.reload();
  await (await inner.exercise()).holds("candy");
  await inner.sees("This is the inner edition.");
  await outer.page.reload();
  await (await outer.exercise()).holds("# outer");
});

test("with no manifest, or no room for a copy, the site works online", async (t) => {
  const host = await Host.start(t);
  const prepare = (page) => limitStorage(page, 2_000_000);
  const cramped = await Learner.arrive(t, host, { prepare });
  await assertPasses(cramped);
  assert.equal((await refresh(cramped)).isComplete, false);

  host.answers.set("manifest.json", 404);
  const uncached = await Learner.arrive(t, host);
  await assertPasses(uncached);
  assert.equal(await versionsKept(uncached), 0);
});

test("a page or an engine that fails to download says so, and can be tried again", async (t) => {
  const host = await Host.start(t, { headers: ISOLATION_HEADERS });
  const { files } = JSON.parse(host.answers.get("manifest.json"));
  const pagesWasm = Object.keys(files).find((path) => /^[^/]*\.wasm$/.test(path));
  const failing = ["kernel/client.js", pagesWasm, "kernel/python.zip"];
  for (const path of [...failing, "manifest.json"]) host.answers.set(path, 404);
  const learner = await Learner.arrive(t, host, { mayThrow: true });
  for (const reason of [
    /one of its scripts/,
    /could not start: .*(wasm|WebAssembly)/i,
    /python\.zip.*404/,
  ]) {
    await learner.page.getByRole("alert").filter({ hasText: reason }).waitFor();
    host.answers.delete(failing.shift());
    await learner.page.getByRole("button", { name: "Try again" }).click();
  }
  await assertPasses(learner);
});
