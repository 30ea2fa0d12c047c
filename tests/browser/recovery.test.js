// A kernel in trouble: stopped, crashed, short of memory, or unable to start.

import assert from "node:assert/strict";
import { test } from "node:test";

import { openKernel } from "./kernel-driver.js";
import { PATIENCE_MILLIS } from "./support.js";

const ENDLESS_LOOP = "while True: pass";
const ENDLESS_QUERY = `spark.range(10**15).where("id % 7 = 9").count()`;
const STUBBORN_LOOP = `
import time
while True:
    try: time.sleep(10**6)
    except KeyboardInterrupt: pass`;

/** Starts `code`, presses Stop once it is under way, and returns the run's id. */
async function startAndStop(kernel, code) {
  const run = await kernel.start(`print("begun")\n${code}`);
  await kernel.waitFor("output", run);
  // Lets a query get from Python into the engine. The tests hold wherever Stop lands.
  await kernel.page.waitForTimeout(300);
  await kernel.stop();
  return run;
}

/** Checks the latest restart, once the kernel has run something after it. */
async function assertRestartedWithItsFiles(kernel, expectedReason) {
  const { stdout } = await kernel.run(`print(spark.read.csv(["kept.csv", "/out/made"]).count())`);
  assert.match((await kernel.events("restarting")).at(-1).reason, expectedReason);
  assert.equal(stdout, "5\n");
}

async function openKernelWithAFile(t, options) {
  const kernel = await openKernel(t, options);
  await kernel.addFile("kept.csv", "a\nb\n");
  await kernel.run(`spark.range(3).write.csv("/out/made")`);
  return kernel;
}

test("Stop ends a loop, a sleep, a query and the runs that wait; variables stay", async (t) => {
  // On a busy machine, the usual grace would make this a test of speed.
  const kernel = await openKernel(t, { stopGraceMillis: PATIENCE_MILLIS });
  await kernel.run("kept = 7");
  for (const code of [ENDLESS_LOOP, "import time; time.sleep(10**6)", ENDLESS_QUERY]) {
    const { failure } = await kernel.outcome(await startAndStop(kernel, code));
    assert.equal(failure.exception, "KeyboardInterrupt");
  }

  await kernel.waitFor("output", await kernel.start(`print("begun")\n${ENDLESS_LOOP}`));
  const waiting = await kernel.start("kept = 0");
  await kernel.stop();
  assert.equal((await kernel.outcome(waiting)).failure.kind, "cancelled");

  assert.equal((await kernel.run("print(spark.range(kept).count())")).stdout, "7\n");
  assert.deepEqual(await kernel.events("restarting"), []);
});

test("a run that will not stop is ended with its kernel", async (t) => {
  const kernel = await openKernelWithAFile(t);
  await startAndStop(kernel, "import itertools; sum(itertools.repeat(0))");
  await assertRestartedWithItsFiles(kernel, /did not stop/);

  await startAndStop(kernel, STUBBORN_LOOP);
  await assertRestartedWithItsFiles(kernel, /did not stop/);
  assert.equal((await kernel.events("restarting")).length, 2);
});

test("without isolation, Stop restarts the kernel", async (t) => {
  const kernel = await openKernelWithAFile(t, { isolation: false });
  await startAndStop(kernel, ENDLESS_LOOP);
  await assertRestartedWithItsFiles(kernel, /^Stopped/);
});

test("a crash of Python restarts the kernel", async (t) => {
  const kernel = await openKernelWithAFile(t);
  await kernel.start(
    `import os, pathlib; pathlib.Path("last.txt").write_text("words"); os.abort()`,
  );
  await assertRestartedWithItsFiles(kernel, /kernel failed/);
  assert.equal(await kernel.readFile("last.txt"), "words");
});

/** Makes the worker refuse a large memory, as a phone does. */
function limitMemory(page) {
  const limit = `
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
      construct(Memory, [options]) {
        if (options.shared && options.maximum > 4096) throw new RangeError("too large");
        return new Memory(options);
      },
    });
    const { grow } = WebAssembly.Memory.prototype;
    WebAssembly.Memory.prototype.grow = function (pages) {
      if (this.buffer.byteLength / 65536 + pages > 12288) throw new RangeError("too large");
      return grow.call(this, pages);
    };`;
  return page.context().route("**/kernel/engine.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()) + limit });
  });
}

test("Python is restarted when its memory is full, and not for one large object", async (t) => {
  const kernel = await openKernelWithAFile(t, { prepare: limitMemory });
  assert.equal((await kernel.run("held = []; bytes(10**9)")).failure.exception, "MemoryError");
  assert.equal((await kernel.run("held")).stdout, "[]\n");
  await kernel.start("while True: held.append(bytes(10**7))");
  await assertRestartedWithItsFiles(kernel, /^Python ran out of the memory/);
});

for (const threads of [1, 2]) {
  test(`running out of memory on ${threads} thread(s) restarts the kernel`, async (t) => {
    const kernel = await openKernelWithAFile(t, { threads, prepare: limitMemory });
    // The request fits in 256 MiB, and the copy that parsing it makes does not.
    await kernel.start(`
try: spark.conf.set("large", "x" * 140_000_000)
except BaseException: pass`);
    await assertRestartedWithItsFiles(kernel, /ran out of the memory/);
  });
}

test("a file that cannot be downloaded makes the kernel unavailable, by name", async (t) => {
  const prepare = (page) =>
    page.context().route("**/pyodide.asm.wasm", (route) => route.fulfill({ status: 503 }));
  const kernel = await openKernel(t, { prepare, isolation: false });
  assert.match((await kernel.waitFor("unavailable")).reason, /pyodide\.asm\.wasm.*503/);
});
