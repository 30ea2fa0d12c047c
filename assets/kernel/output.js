// Carries what Python prints to the page: at once while there is little, and in batches when a
// loop prints so fast that a message for each line would freeze the page.

const WINDOW_MILLIS = 50;
const MESSAGES_PER_WINDOW = 20;

export class Output {
  #send;
  #run = 0;
  /** `{stream, text}` in the order written. */
  #pending = [];
  #windowStart = 0;
  #sentInWindow = 0;

  /** `send` gets the fields of an `Output` event. */
  constructor(send) {
    this.#send = send;
  }

  /** A writer for Pyodide's `setStdout` or `setStderr`. */
  writer(stream) {
    // A write may end in the middle of a character.
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    return {
      write: (bytes) => {
        this.#append(stream, decoder.decode(bytes, { stream: true }));
        return bytes.length;
      },
    };
  }

  /** Calls `work`, and sends all that it prints as the output of `run`. */
  during(run, work) {
    this.#run = run;
    try {
      return work();
    } finally {
      this.flush();
    }
  }

  /** Between runs there is nowhere to print, so `text` opens the next run's standard error. */
  warnNextRun(text) {
    this.#pending.push({ stream: "stderr", text });
  }

  /** No timer fires while Python runs, so the worker calls this whenever Python gives it a turn. */
  flushIfDue() {
    if (this.#pending.length === 0) return;
    const now = performance.now();
    if (now - this.#windowStart >= WINDOW_MILLIS) {
      this.#windowStart = now;
      this.#sentInWindow = 0;
    }
    if (this.#sentInWindow < MESSAGES_PER_WINDOW) this.flush();
  }

  flush() {
    for (const piece of this.#pending.splice(0)) {
      this.#send({ run: this.#run, ...piece });
      this.#sentInWindow += 1;
    }
  }

  #append(stream, text) {
    const last = this.#pending.at(-1);
    if (last?.stream === stream) last.text += text;
    else this.#pending.push({ stream, text });
    this.flushIfDue();
  }
}
