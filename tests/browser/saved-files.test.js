// The learner's files outlast a reload, a crash, a second tab and a full disk.

import assert from "node:assert/strict";
import { test } from "node:test";

import { openKernel, startKernel } from "./kernel-driver.js";
import { crashAndReopen, limitStorage, openTab } from "./support.js";

const KEPT = { keep: "sample", threads: 1 };

async function reload({ page }, options = KEPT) {
  await page.reload();
  return startKernel(page, options);
}

function waitForCondition({ page }, name, value) {
  return page.waitForFunction(([name, value]) => window.condition[name] === value, [name, value]);
}

test("files that are added, written, renamed and removed stay so after a reload", async (t) => {
  let kernel = await openKernel(t, KEPT);
  for (const path of ["a.txt", "b.txt", "c.txt", "d.txt"]) await kernel.addFile(path, path);
  const { failure } = await kernel.run(`
import os, pathlib
spark.range(4).coalesce(1).write.parquet("/FileStore/numbers")
with open("a.txt", "a") as a: a.write(" and more")
os.rename("b.txt", "renamed.txt")
os.remove("c.txt")
os.mkdir("empty")
pathlib.Path("/tmp/scratch").write_text("not kept")`);
  assert.equal(failure, null);
  await kernel.call("moveFile", "d.txt", "/mnt/d.txt");
  await kernel.call("removeFile", "candy.csv");
  await assert.rejects(kernel.call("moveFile", "a.txt", "renamed.txt"), /already exists/);
  await assert.rejects(kernel.addFile("../lib/os.py", ""), /not kept/);

  kernel = await reload(kernel);
  const listed = (await kernel.filesWith("a.txt")).filter((path) => !path.startsWith("/FileStore"));
  assert.deepEqual(listed, ["/mnt/d.txt", "a.txt", "renamed.txt"]);
  const { stdout } = await kernel.run(`
import os
print(spark.read.parquet("/FileStore/numbers").count(), os.listdir("empty"))
print([open(path).read() for path in ["a.txt", "renamed.txt", "/mnt/d.txt"]])`);
  assert.equal(stdout, "4 []\n['a.txt and more', 'b.txt', 'd.txt']\n");

  kernel = await reload(kernel, { keep: "another course" });
  await assert.rejects(kernel.readFile("a.txt"), /no file/);
});

test("what a run wrote before its tab was killed is there", async (t) => {
  const kernel = await openKernel(t, KEPT);
  await kernel.start(`
for name in ["first.txt", "second.txt"]:
    with open(name, "w") as file: file.write(name)
while True: pass`);
  const isWritten = () =>
    window.events.some(({ files }) => files?.some((f) => f.path === "second.txt" && f.size > 0));
  await kernel.page.waitForFunction(isWritten);
  const reopened = await startKernel(await crashAndReopen(kernel.page), KEPT);
  assert.equal(await reopened.readFile("second.txt"), "second.txt");
});

test("two tabs see each other's files, and a file that both write is kept twice", async (t) => {
  const one = await openKernel(t, KEPT);
  const two = await startKernel(await openTab(one.page), KEPT);
  await one.addFile("notes.txt", "first");
  await two.filesWith("notes.txt");
  // The second tab holds its run open, and writes only after the first tab has.
  const slow = await two.start(`
import time
try:
    print(open("notes.txt").read())
    time.sleep(10**6)
finally:
    with open("notes.txt", "w") as notes: notes.write("from two")`);
  await two.waitFor("output", slow);
  await one.run(`with open("notes.txt", "w") as notes: notes.write("from one")`);
  await two.stop();

  assert.deepEqual(await one.filesWith("notes (2).txt"), [
    "candy.csv",
    "notes (2).txt",
    "notes.txt",
  ]);
  const { stdout } = await one.run(`print(open("notes.txt").read(), open("notes (2).txt").read())`);
  assert.equal(stdout, "from two from one\n");
});

test("a file that does not fit works from memory, and is stored once there is room", async (t) => {
  const prepare = (page) => limitStorage(page, 3_000_000);
  let kernel = await openKernel(t, { ...KEPT, prepare, isolation: false });
  await kernel.run(`import os, pathlib; pathlib.Path("large").write_bytes(os.urandom(5_000_000))`);
  await waitForCondition(kernel, "files_unsaved", true);
  assert.equal((await kernel.run(`os.path.getsize("large")`)).stdout, "5000000\n");

  await limitStorage(kernel.page);
  await kernel.addFile("small.txt", "any change is a new try");
  await waitForCondition(kernel, "files_unsaved", false);
  kernel = await reload(kernel);
  await kernel.filesWith("large");
});

test("version 1 records are read, and others are reported and left alone", async (t) => {
  const name = 'kindling:files:["/","sample"]';
  async function storeRecords(name) {
    const fixture = {
      version: 1,
      path: "/workspace/old.txt",
      stamp: "k3",
      blob: new Blob(["old"]),
    };
    const request = indexedDB.open(name, 1);
    request.onupgradeneeded = () => {
      const store = request.result.createObjectStore("files", { keyPath: "path" });
      store.put(fixture);
      store.put({ version: 2, path: "/workspace/newer.txt" });
    };
    await new Promise((resolve) => (request.onsuccess = resolve));
  }
  const prepare = (page) => page.evaluate(storeRecords, name);
  const kernel = await openKernel(t, { ...KEPT, prepare, isolation: false });
  assert.equal(await kernel.readFile("old.txt"), "old");
  await waitForCondition(kernel, "files_unreadable", true);
  await kernel.addFile("newer.txt", "mine");
  assert.deepEqual(await kernel.filesWith("old.txt"), ["newer (2).txt", "old.txt"]);
  const readUnreadable = async (name) => {
    const { FileDatabase } = await import("./kernel/file-database.js");
    return (await new FileDatabase(name).read()).unreadable;
  };
  assert.deepEqual(await kernel.page.evaluate(readUnreadable, name), ["/workspace/newer.txt"]);
});

test("a kernel that was not asked to keep its files stores nothing", async (t) => {
  const kernel = await openKernel(t, { isolation: false });
  await kernel.addFile("a.txt", "a");
  assert.deepEqual(await kernel.page.evaluate(() => indexedDB.databases()), []);
});
