// Drives a bare kernel, with no workbench around it.

import { openSite } from "./support.js";

/**
 * Opens an empty page of the site, starts a kernel in it, and returns its `Driver`.
 * `prepare` gets the page first, to make the browser or the host misbehave.
 */
export async function openKernel(test, { threads = 2, isolation = true, prepare, ...rest } = {}) {
  const page = await openSite(test, { path: "blank", isolation, ...rest });
  await prepare?.(page);
  if (isolation) {
    const reloaded = page.waitForEvent("load");
    await page.evaluate(() => void import("./kernel/isolate.js"));
    await reloaded;
  }
  await page.evaluate(async (threads) => {
    const { Kernel } = await import("./kernel/client.js");
    window.events = [];
    const onEvent = (json) => window.events.push(JSON.parse(json));
    window.kernel = new Kernel({ threads, onEvent });
  }, threads);
  return new Driver(page);
}

class Driver {
  #lastRun = 0;

  constructor(page) {
    this.page = page;
  }

  /** Runs a cell to its end, and returns `{failure, trace, stdout, stderr}`. */
  async run(code) {
    return this.outcome(await this.start(code));
  }

  /** Queues a cell, and returns its id. */
  async start(code) {
    const run = { id: ++this.#lastRun, name: "cell", code };
    await this.page.evaluate((json) => window.kernel.send(json), JSON.stringify({ run }));
    return run.id;
  }

  async outcome(run) {
    const finished = await this.waitFor("finished", run);
    const pieces = (await this.events("output")).filter((piece) => piece.run === run);
    const text = (stream) =>
      pieces.flatMap((piece) => (piece.stream === stream ? piece.text : [])).join("");
    return { ...finished, stdout: text("stdout"), stderr: text("stderr") };
  }

  /** The first event of a kind, or the first that is about `run`. */
  async waitFor(kind, run) {
    const find = ([kind, run]) =>
      window.events.find((event) => kind in event && event[kind].run === run)?.[kind];
    return (await this.page.waitForFunction(find, [kind, run], { polling: 20 })).jsonValue();
  }

  /** All events of a kind so far. */
  events(kind) {
    const select = (kind) => window.events.filter((e) => kind in e).map((e) => e[kind]);
    return this.page.evaluate(select, kind);
  }

  addFile(path, text) {
    const add = ([path, text]) => window.kernel.addFile(path, new Blob([text]));
    return this.page.evaluate(add, [path, text]);
  }

  stop() {
    return this.page.evaluate(() => window.kernel.stop());
  }
}
