// Drives a bare kernel, with no workbench around it.

import { openSite } from "./support.js";

/**
 * Opens an empty page of the site, starts a kernel in it, and returns its `Driver`.
 * `prepare` gets the page first, to make the browser or the host misbehave.
 */
export async function openKernel(test, options = {}) {
  const { threads, keep, stopGraceMillis, isolation = true, prepare, ...rest } = options;
  const page = await openSite(test, { path: "blank", isolation, ...rest });
  await prepare?.(page);
  if (isolation) {
    const reloaded = page.waitForEvent("load");
    await page.evaluate(() => void import("./kernel/isolate.js"));
    await reloaded;
  }
  return startKernel(page, { threads, keep, stopGraceMillis });
}

/** Starts a kernel in an empty page. `keep` is the id of a course to keep its files under. */
export async function startKernel(page, { threads = 2, ...options } = {}) {
  async function start({ keep, ...options }) {
    const { Kernel } = await import("./kernel/client.js");
    const { keepFiles, watchCondition } = await import("./kernel/keeping.js");
    if (keep) keepFiles("/", keep);
    watchCondition((json) => (window.condition = JSON.parse(json)));
    window.events = [];
    const onEvent = (json) => window.events.push(JSON.parse(json));
    window.kernel = new Kernel({ ...options, onEvent });
  }
  await page.evaluate(start, { threads, ...options });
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
    const id = ++this.#lastRun;
    const task = { run: { name: `<run ${id}>`, code: { language: "python", text: code } } };
    await this.call("send", JSON.stringify({ id, scope: "playground", task }));
    return id;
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

  readFile(path) {
    return this.page.evaluate(async (path) => (await window.kernel.readFile(path)).text(), path);
  }

  /** The paths in the latest `Files` event, once `path` is among them. */
  async filesWith(path) {
    const list = (path) => {
      const paths = window.events.findLast((event) => event.files)?.files.map((file) => file.path);
      return paths?.includes(path) && paths;
    };
    return (await this.page.waitForFunction(list, path, { polling: 20 })).jsonValue();
  }

  stop() {
    return this.call("stop");
  }

  call(method, ...args) {
    return this.page.evaluate(([method, args]) => window.kernel[method](...args), [method, args]);
  }
}
