// Python in the worker: Pyodide, with our packages on its path and the engine as a module.

import { WORKING_DIRECTORY } from "./paths.js";
import { loadPyodide } from "./pyodide/pyodide.mjs";

/** `scripts/pack_python.py` compiles the packages for this place. */
const PACKAGES_PATH = "/lib/kindling.zip";

/** What a shell reports for a program that Ctrl-C ended. */
const INTERRUPTED_EXIT_CODE = 130;

/** With less than this to spare, Python cannot be relied on for the next run. */
const SPARE_BYTES = 32 * 1024 * 1024;

export class Python {
  #pyodide;
  #runner;
  #kernel;
  #workers;

  static async load(environment, output) {
    const env = {
      HOME: WORKING_DIRECTORY,
      TZ: Intl.DateTimeFormat().resolvedOptions().timeZone,
      // Or `__pycache__` folders would appear among the learner's files.
      PYTHONDONTWRITEBYTECODE: "1",
      ...environment,
    };
    const [pyodide, packages] = await Promise.all([
      loadPyodide({ indexURL: new URL("pyodide/", import.meta.url).href, env }),
      fetch(new URL("python.zip", import.meta.url)).then((response) => response.arrayBuffer()),
    ]);
    pyodide.FS.writeFile(PACKAGES_PATH, new Uint8Array(packages), { canOwn: true });
    pyodide.setStdin({ stdin: () => null });
    pyodide.setStdout(output.writer("stdout"));
    pyodide.setStderr(output.writer("stderr"));
    return new Python(pyodide);
  }

  constructor(pyodide) {
    this.#pyodide = pyodide;
  }

  get fileSystem() {
    return this.#pyodide.FS;
  }

  /**
   * @param {object} host
   * @param {(request: string) => string} host.handle answers a request
   * @param {(millis: number) => void} host.pause waits that long, or until Stop
   * @param {() => number} host.pollSignal takes the pending signal's number, or gives 0
   */
  connect({ handle, pause, pollSignal }) {
    const pyodide = this.#pyodide;
    // A call that Stop cut short raises at once, and not some lines later when Python next looks.
    const heedStop = (result) => {
      pyodide.checkInterrupt();
      return result;
    };
    const engine = { handle: (request) => heedStop(handle(request)) };
    pyodide.registerJsModule("_kindling_engine", engine);
    // Pyodide's own sleep spins, deaf to Stop. It is left to judge unusual arguments.
    const time = pyodide.pyimport("time");
    const spin = time.sleep.copy();
    time.sleep = (seconds) =>
      Number.isFinite(seconds) && seconds >= 0 ? heedStop(pause(seconds * 1000)) : spin(seconds);
    pyodide.pyimport("sys").path.insert(0, PACKAGES_PATH);
    this.#runner = pyodide.pyimport("kindling.runner");
    this.#kernel = pyodide.pyimport("kindling.kernel");
    // Pyodide reads element 0 and then clears it, which would lose a signal raised in between.
    pyodide.setInterruptBuffer(Object.defineProperty({}, 0, { get: pollSignal, set() {} }));
  }

  /** Lets `import` load the packages of the site's `index`, if it has one, through `host`. */
  offerPackages(index, host) {
    if (index) this.#pyodide.pyimport("kindling.packages.importer").offer_packages(index, host);
  }

  /** Throws, to raise `KeyboardInterrupt` in the Python that called, if Stop has been pressed. */
  heedStop() {
    this.#pyodide.checkInterrupt();
  }

  /**
   * Carries out a command, and calls `emit` with any event on the way. All are JSON.
   * Returns the `Finished` event, or null if Stop came while the kernel itself was at work.
   */
  handle(command, emit) {
    const finished = this.#unlessInterrupted(() => this.#kernel.handle(command, emit));
    // One object that was too large is only an error. Variables that fill the memory are the end.
    if (finished?.includes('"MemoryError"') && !this.#hasMemoryToSpare()) {
      throw Object.assign(new Error("No memory is left."), { type: "MemoryError" });
    }
    return finished;
  }

  /** Returns the script's exit code. */
  runFile(path, args) {
    const run = () => this.#runner.run_file(path, this.#pyodide.toPy(args));
    return this.#unlessInterrupted(run) ?? INTERRUPTED_EXIT_CODE;
  }

  /** What `callWorker` in `workers.js` gives. */
  answerAsWorker(id, message, inputs) {
    return this.#unlessInterrupted(() => {
      this.#workers ??= this.#pyodide.pyimport("kindling.tab_workers");
      return this.#workers.answer(id, message, inputs);
    });
  }

  #hasMemoryToSpare() {
    const { _malloc, _free } = this.#pyodide._module;
    const address = _malloc(SPARE_BYTES);
    _free(address);
    return address !== 0;
  }

  #unlessInterrupted(run) {
    try {
      return run();
    } catch (error) {
      if (error.type === "KeyboardInterrupt") return null;
      throw error;
    }
  }
}
