// The kernel's worker: Python and the engine on one thread, so that each can call the other and
// wait. `client.js` is the other end of its messages.

import { describeCrash } from "./crash.js";
import { withDownloadProgress } from "./downloads.js";
import { startEngine } from "./engine.js";
import { listFiles, useFileSystem } from "./files.js";
import { mountBlob, mountFolder } from "./mounts.js";
import { Output } from "./output.js";
import { Python } from "./python.js";
import { stoppedEvent } from "./stop.js";

const output = new Output((output) => emit({ output }));
let python;

const handlers = { start, cell: runCell, script: runScript, file: addFile, folder: addFolder };

// Starting is asynchronous, and the messages that follow it must wait their turn.
let lastTurn = Promise.resolve();
self.onmessage = ({ data }) => {
  lastTurn = lastTurn.then(() => handlers[data.type](data)).catch(reportCrash);
};

async function start({ threads, environment, crashChannel }) {
  const [engine, loaded] = await withDownloadProgress(
    (loading) => emit({ loading }),
    () => Promise.all([startEngine(threads, crashChannel), Python.load(environment, output)]),
  );
  python = loaded;
  useFileSystem(python.fileSystem);
  python.connect({
    handle: (request) => callEngine(engine, request),
    pause(millis) {
      output.flush();
      Atomics.wait(engine.stopFlag, 0, 0, millis);
    },
    pollSignal() {
      output.flushIfDue();
      return Atomics.exchange(engine.stopFlag, 0, 0);
    },
  });
  const stopFlag = crossOriginIsolated ? engine.stopFlag : null;
  self.postMessage({ type: "ready", threads: engine.threads, stopFlag });
}

function callEngine(engine, request) {
  output.flush();
  try {
    return engine.handle(request);
  } catch (trap) {
    // Reported from here, as the learner's `except` could swallow it on its way up.
    reportCrash(trap);
    throw trap;
  }
}

function runCell({ id, name, code }) {
  const outcome = output.during(id, () => python.runCell(code, name));
  const event = outcome ? { finished: { run: id, ...outcome } } : stoppedEvent(id);
  emitFiles();
  self.postMessage({ type: "finished", event: JSON.stringify(event) });
}

function runScript({ id, path, args }) {
  const exitCode = output.during(id, () => python.runFile(path, args));
  self.postMessage({ type: "finished", exitCode });
}

function addFile({ path, blob }) {
  try {
    mountBlob(python.fileSystem, path, blob);
  } catch (error) {
    if (error.errno === undefined) throw error;
    output.warnNextRun(`${path} was not added: a folder or a file is in its way.\n`);
  }
  emitFiles();
}

function addFolder({ path, url }) {
  mountFolder(python.fileSystem, path, url);
}

function emitFiles() {
  emit({ files: listFiles() });
}

function emit(event) {
  self.postMessage({ type: "event", event: JSON.stringify(event) });
}

function reportCrash(error) {
  output.flush();
  self.postMessage({ type: "crashed", reason: describeCrash(error) });
}
