// The kernel's worker: Python and the engine on one thread, so that each can call the other and
// wait. `client.js` is the other end of its messages.

import { describeCrash } from "./crash.js";
import { withDownloadProgress } from "./downloads.js";
import { startEngine } from "./engine.js";
import { useFileSystem } from "./files.js";
import { Journal } from "./journal.js";
import { mountCourse, mountFolder } from "./mounts.js";
import { Output } from "./output.js";
import { fetchPackageIndex, packageHost } from "./packages.js";
import { Python } from "./python.js";
import { STOP_SIGNAL, stoppedEvent } from "./stop.js";
import { useWorkers } from "./workers.js";

/** A sleep wakes this often, to let the journal catch up. */
const NAP_MILLIS = 250;

const output = new Output((output) => emit({ output }));
let python;
let journal;
/** The journal while a command runs. A script keeps nothing, and pays for none. */
let activeJournal = null;

const handlers = { start, command, script, files, folder };

// Starting is asynchronous, and the messages that follow it must wait their turn.
let lastTurn = Promise.resolve();
self.onmessage = ({ data }) => {
  lastTurn = lastTurn.then(() => handlers[data.type](data)).catch(reportCrash);
};

async function start({ threads, environment, crashChannel }) {
  const packageIndex = fetchPackageIndex();
  const [engine, loaded] = await withDownloadProgress(
    (loading) => emit({ loading }),
    (version) =>
      Promise.all([startEngine(threads, crashChannel, version), Python.load(environment, output)]),
  );
  python = loaded;
  useFileSystem(python.fileSystem);
  await mountCourse(python.fileSystem);
  python.connect({
    handle: (request) => callEngine(engine, request),
    pause: (millis) => pause(engine, millis),
    pollSignal: () => pollSignal(engine),
  });
  const sleep = (millis) => {
    pause(engine, millis);
    python.heedStop();
  };
  const host = packageHost({ fileSystem: python.fileSystem, emit, sleep });
  python.offerPackages(await packageIndex, host);
  useWorkers((id, message, inputs) => callPython(engine, id, message, inputs));
  journal = new Journal(python.fileSystem, (changes) => {
    const buffers = changes.flatMap(({ entry }) => entry?.bytes?.buffer ?? []);
    self.postMessage({ type: "files", changes }, buffers);
  });
  const stopFlag = crossOriginIsolated ? engine.stopFlag : null;
  self.postMessage({ type: "ready", threads: engine.threads, stopFlag });
}

function pause(engine, millis) {
  output.flush();
  const end = performance.now() + millis;
  for (let left = millis; left > 0; left = end - performance.now()) {
    activeJournal?.flushIfDue();
    if (Atomics.wait(engine.stopFlag, 0, 0, Math.min(left, NAP_MILLIS)) !== "timed-out") return;
  }
}

function pollSignal(engine) {
  output.flushIfDue();
  const signal = Atomics.exchange(engine.stopFlag, 0, 0);
  // A run that does not heed Stop is about to lose its worker.
  if (signal) activeJournal?.flush();
  else activeJournal?.flushIfDue();
  return signal;
}

function callEngine(engine, request) {
  output.flush();
  activeJournal?.flushIfDue();
  return reportingTraps(() => engine.handle(request));
}

function callPython(engine, id, message, inputs) {
  const answer = python.answerAsWorker(id, message, (input) => reportingTraps(() => inputs(input)));
  // Python lowered the flag as it heeded Stop, but the engine and the driver have yet to.
  if (answer === null) Atomics.store(engine.stopFlag, 0, STOP_SIGNAL);
  return answer;
}

function reportingTraps(enterEngine) {
  try {
    return enterEngine();
  } catch (trap) {
    // Reported from here, as the learner's `except` could swallow it on its way up.
    reportCrash(trap);
    throw trap;
  }
}

function command({ id, json }) {
  const emitInOrder = (event) => {
    output.flush();
    self.postMessage({ type: "event", event });
  };
  activeJournal = journal;
  const finished = output.during(id, () => python.handle(json, emitInOrder));
  activeJournal = null;
  self.postMessage({ type: "ending" });
  journal.flush();
  self.postMessage({ type: "finished", event: finished ?? JSON.stringify(stoppedEvent(id)) });
}

function script({ id, path, args }) {
  const exitCode = output.during(id, () => python.runFile(path, args));
  self.postMessage({ type: "finished", exitCode });
}

function files({ changes }) {
  for (const path of journal.apply(changes)) {
    output.warnNextRun(
      `${path} is saved, but code cannot see it: its folder is locked or in use.\n`,
    );
  }
}

function folder({ path, url }) {
  mountFolder(python.fileSystem, path, url);
}

function emit(event) {
  self.postMessage({ type: "event", event: JSON.stringify(event) });
}

function reportCrash(error) {
  output.flush();
  try {
    // The file system is JavaScript's, so it outlives Python and the engine.
    activeJournal?.flush();
  } finally {
    self.postMessage({ type: "crashed", reason: describeCrash(error) });
  }
}
