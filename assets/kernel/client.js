// The page's end of a kernel: starts the worker that holds Python and the engine, feeds it one run
// at a time, and replaces it when it crashes or will not stop.

import { isolationSettled } from "./isolate.js";
import { STOP_SIGNAL, stoppedEvent } from "./stop.js";

/** Each thread costs a worker and a stack, and one thread serves the file reads of them all. */
const MAX_DEFAULT_THREADS = 8;

/** How long a run has to heed Stop before the worker is ended. */
const STOP_GRACE_MILLIS = 3000;

export class Kernel {
  #onEvent;
  #settings;
  #worker = null;
  #crashReports = null;
  #ready = false;
  /** Why the kernel cannot start, once that is known. */
  #unavailable = null;
  /** A word of the engine's memory, where the page is isolated. */
  #stopFlag = null;
  #stopTimer = null;
  /** What the page has put in the file system, by path, to put back after a restart. */
  #mounts = new Map();
  #waiting = [];
  #running = null;

  /**
   * @param {object} options
   * @param {(event: string) => void} options.onEvent gets each `kernel::Event`, as JSON
   * @param {number} [options.threads] by default one for each core, up to eight
   * @param {Record<string, string>} [options.environment] added to Python's `os.environ`
   */
  constructor({ onEvent, threads, environment = {} }) {
    this.#onEvent = onEvent;
    threads ??= Math.min(navigator.hardwareConcurrency || 1, MAX_DEFAULT_THREADS);
    this.#settings = { threads, environment };
    isolationSettled.then(() => this.#start());
  }

  /** Queues a `kernel::Command`, given as JSON. */
  send(command) {
    this.#enqueue({ message: { type: "cell", ...JSON.parse(command).run } });
  }

  /** Queues a script, whose output comes as that of run 0. Resolves to its exit code. */
  runFile(path, args = []) {
    return new Promise((resolve, reject) => {
      this.#enqueue({ message: { type: "script", id: 0, path, args }, resolve, reject });
    });
  }

  /** Makes `blob` the file at `path`, from the working directory. It is read when first used. */
  addFile(path, blob) {
    this.#mount({ type: "file", path, blob });
  }

  /** Makes the folder served at `url` appear at `path`. `mounts.js` says what `url` must answer. */
  addFolder(path, url) {
    this.#mount({ type: "folder", path, url: new URL(url, location.href).href });
  }

  /** Ends the run in progress and those that wait. Variables survive if the run heeds the flag. */
  stop() {
    for (const job of this.#waiting.splice(0)) {
      if (job.reject) job.reject(new Error("Stopped."));
      else this.#emit(stoppedEvent(job.message.id));
    }
    if (!this.#running || this.#stopTimer !== null) return;
    if (!this.#stopFlag) {
      this.#restart("Stopped. Without shared memory, the only way to stop a run is to restart.");
      return;
    }
    Atomics.store(this.#stopFlag, 0, STOP_SIGNAL);
    Atomics.notify(this.#stopFlag, 0);
    this.#stopTimer = setTimeout(
      () => this.#restart("The run did not stop when asked."),
      STOP_GRACE_MILLIS,
    );
  }

  #start() {
    // The worker may be blocked on a pool thread that has died, so those report to the page.
    const crashChannel = `kindling crash ${crypto.getRandomValues(new Uint32Array(2))}`;
    this.#crashReports = new BroadcastChannel(crashChannel);
    this.#crashReports.onmessage = ({ data }) => this.#crashed(data);
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#receive(data);
    this.#worker.onerror = (error) => this.#crashed(error.message ?? "The worker did not load.");
    this.#worker.postMessage({ type: "start", ...this.#settings, crashChannel });
    for (const mount of this.#mounts.values()) this.#worker.postMessage(mount);
  }

  #receive(message) {
    switch (message.type) {
      case "event":
        return this.#onEvent(message.event);
      case "ready":
        this.#ready = true;
        this.#stopFlag = message.stopFlag;
        this.#emit({ ready: { threads: message.threads, isolated: crossOriginIsolated } });
        return this.#dispatch();
      case "finished":
        this.#takeRunning().resolve?.(message.exitCode);
        if (message.event) this.#onEvent(message.event);
        return this.#dispatch();
      case "crashed":
        return this.#crashed(message.reason);
    }
  }

  #mount(mount) {
    this.#mounts.set(mount.path, mount);
    this.#worker?.postMessage(mount);
  }

  #enqueue(job) {
    this.#waiting.push(job);
    this.#dispatch();
  }

  #dispatch() {
    if (this.#unavailable !== null) {
      for (const job of this.#waiting.splice(0)) job.reject?.(new Error(this.#unavailable));
    }
    if (!this.#ready || this.#running || this.#waiting.length === 0) return;
    this.#running = this.#waiting.shift();
    // A Stop that came just as the last run ended is not meant for this one.
    if (this.#stopFlag) Atomics.store(this.#stopFlag, 0, 0);
    this.#worker.postMessage(this.#running.message);
  }

  #takeRunning() {
    const job = this.#running;
    clearTimeout(this.#stopTimer);
    this.#running = this.#stopTimer = null;
    return job;
  }

  #crashed(reason) {
    if (this.#ready) {
      this.#restart(reason);
      return;
    }
    // A kernel that failed while starting would only fail again.
    this.#endWorker();
    this.#unavailable = reason;
    this.#emit({ unavailable: { reason } });
    this.#dispatch();
  }

  #restart(reason) {
    this.#endWorker();
    this.#takeRunning()?.reject?.(new Error(reason));
    this.#emit({ restarting: { reason } });
    this.#start();
  }

  #endWorker() {
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
    this.#crashReports.close();
    this.#worker = this.#stopFlag = null;
    this.#ready = false;
  }

  #emit(event) {
    this.#onEvent(JSON.stringify(event));
  }
}
