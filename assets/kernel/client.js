// The page's end of a kernel: starts the worker that holds Python and the engine, feeds it one run
// at a time, and replaces it when it crashes or will not stop.

import { differences } from "./file-changes.js";
import { offline } from "./offline.js";
import { shortened } from "./paths.js";
import { savedFiles } from "./saved-files.js";
import { SharedDownload } from "./shared-download.js";
import { STOP_SIGNAL, stoppedEvent } from "./stop.js";

/** Each thread costs a worker and a stack, and one thread serves the file reads of them all. */
const MAX_DEFAULT_THREADS = 8;

/** How long a run has to heed Stop before the worker is ended. */
const STOP_GRACE_MILLIS = 900;

/** A worker that says nothing for this long while it starts is given up. */
const START_PATIENCE_MILLIS = 120_000;

/** More than this many files would only slow the page's list of them. */
const MAX_LISTED_FILES = 2000;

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
  #stopGraceMillis;
  #startTimer = null;
  /** The folders that were added, to put back after a restart. */
  #folders = [];
  /** The saved files that the worker has, with their stamps. */
  #workersFiles = new Map();
  #listing = JSON.stringify({ files: [] });
  #waiting = [];
  #running = null;

  /**
   * @param {object} options
   * @param {(event: string) => void} options.onEvent gets each `kernel::Event`, as JSON
   * @param {number} [options.threads] by default one for each core, up to eight
   * @param {Record<string, string>} [options.environment] added to Python's `os.environ`
   * @param {number} [options.stopGraceMillis] how long a run has to heed Stop
   */
  constructor({ onEvent, threads, environment = {}, stopGraceMillis = STOP_GRACE_MILLIS }) {
    this.#stopGraceMillis = stopGraceMillis;
    this.#onEvent = onEvent;
    threads ??= Math.min(navigator.hardwareConcurrency || 1, MAX_DEFAULT_THREADS);
    this.#settings = { threads, environment };
    savedFiles.addEventListener("change", () => this.#listFiles());
    savedFiles.settled.then(() => this.#listFiles());
    offline.settled.then(() => this.#start());
  }

  /** Queues a `kernel::Command`, given as JSON. */
  send(command) {
    this.#enqueue({ message: { type: "command", id: JSON.parse(command).id, json: command } });
  }

  /** Queues a script, whose output comes as that of run 0. Resolves to its exit code. */
  runFile(path, args = []) {
    return new Promise((resolve, reject) => {
      this.#enqueue({ message: { type: "script", id: 0, path, args }, resolve, reject });
    });
  }

  /** Makes `blob` the file at `path`, from the working directory. It is read when first used. */
  addFile(path, blob) {
    return savedFiles.add(path, blob);
  }

  /** Resolves to one of the listed files as a `Blob`, even during a run. */
  readFile(path) {
    return savedFiles.read(path);
  }

  /** Removes a file, or a folder with all that is in it. */
  removeFile(path) {
    return savedFiles.remove(path);
  }

  /** Renames a file or a folder. Rejects if `to` exists. */
  moveFile(from, to) {
    return savedFiles.move(from, to);
  }

  /** Makes the folder served at `url` appear at `path`. `mounts.js` says what `url` must answer. */
  addFolder(path, url) {
    const folder = { type: "folder", path, url: new URL(url, location.href).href };
    this.#folders.push(folder);
    this.#worker?.postMessage(folder);
  }

  /** Ends the run in progress and those that wait. Variables survive if the run heeds the flag. */
  stop() {
    for (const job of this.#waiting.splice(0)) {
      if (job.reject) job.reject(new Error("Stopped."));
      else this.#emit(stoppedEvent(job.message.id));
    }
    if (!this.#running || this.#running.isEnding || this.#stopTimer !== null) return;
    if (!this.#stopFlag) {
      this.#restart("Stopped. Without shared memory, the only way to stop a run is to restart.");
      return;
    }
    Atomics.store(this.#stopFlag, 0, STOP_SIGNAL);
    Atomics.notify(this.#stopFlag, 0);
    this.#stopTimer = setTimeout(
      () => this.#restart("The run did not stop when asked."),
      this.#stopGraceMillis,
    );
  }

  #start() {
    // The worker may be blocked on a pool thread that has died, so those report to the page.
    const crashChannel = `kindling crash ${crypto.getRandomValues(new Uint32Array(2))}`;
    this.#crashReports = new BroadcastChannel(crashChannel);
    this.#crashReports.onmessage = ({ data }) => this.#crashed(data);
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#receive(data);
    this.#worker.onerror = (error) =>
      this.#crashed(error.message ?? "Its scripts did not download.");
    this.#worker.postMessage({ type: "start", ...this.#settings, crashChannel });
    for (const folder of this.#folders) this.#worker.postMessage(folder);
    this.#workersFiles = new Map();
    this.#watchStart();
  }

  #watchStart() {
    clearTimeout(this.#startTimer);
    const giveUp = () => this.#crashed("The download has stalled. Check your connection.");
    this.#startTimer = setTimeout(giveUp, START_PATIENCE_MILLIS);
  }

  #receive(message) {
    if (!this.#ready) this.#watchStart();
    switch (message.type) {
      case "event":
        return this.#onEvent(message.event);
      case "ready":
        clearTimeout(this.#startTimer);
        this.#ready = true;
        this.#stopFlag = message.stopFlag;
        this.#emit({ ready: { threads: message.threads, isolated: crossOriginIsolated } });
        return this.#dispatch();
      case "files":
        return this.#saveFiles(message.changes);
      case "download":
        return new SharedDownload(message.buffer).fill(message.urls);
      case "ending":
        // What is left is to report its files, and no Stop may cut that short.
        this.#running.isEnding = true;
        return clearTimeout(this.#stopTimer);
      case "finished":
        return this.#finish(message);
      case "crashed":
        return this.#crashed(message.reason);
    }
  }

  /** A run has finished only once its files are safe. */
  async #finish({ event, exitCode }) {
    const job = this.#running;
    await savedFiles.settled;
    if (job !== this.#running) return;
    this.#takeRunning().resolve?.(exitCode);
    if (event) this.#onEvent(event);
    this.#dispatch();
  }

  #saveFiles(changes) {
    for (const change of changes) {
      const { stamp, bytes } = change.entry ?? {};
      if (bytes) change.entry = { stamp, blob: new Blob([bytes]) };
      if (change.entry) this.#workersFiles.set(change.path, { stamp });
      else this.#workersFiles.delete(change.path);
    }
    savedFiles.record(changes);
  }

  #listFiles() {
    const files = [...savedFiles.files]
      .flatMap(([path, { blob }]) => (blob ? { path: shortened(path), size: blob.size } : []))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
    const listing = JSON.stringify({ files: files.slice(0, MAX_LISTED_FILES) });
    if (listing !== this.#listing) this.#onEvent((this.#listing = listing));
  }

  #enqueue(job) {
    this.#waiting.push(job);
    this.#dispatch();
  }

  async #dispatch() {
    await savedFiles.settled;
    if (this.#unavailable !== null) {
      for (const job of this.#waiting.splice(0)) job.reject?.(new Error(this.#unavailable));
    }
    if (!this.#ready || this.#running || this.#waiting.length === 0) return;
    this.#running = this.#waiting.shift();
    // A Stop that came just as the last run ended is not meant for this one.
    if (this.#stopFlag) Atomics.store(this.#stopFlag, 0, 0);
    // Files change only between runs, so that a run never sees half of another tab's write.
    const changes = differences(this.#workersFiles, savedFiles.files);
    this.#workersFiles = new Map(savedFiles.files);
    if (changes.length > 0) this.#worker.postMessage({ type: "files", changes });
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
    clearTimeout(this.#startTimer);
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
