// Tells the learner why the kernel died. Every thread has its own copy of this module.
//
// A panic or a failed allocation ends in a trap that says only "unreachable", so the engine leaves
// a note first.

let cause = null;

export function notePanic(message) {
  cause = `The engine met a bug in Kindling: ${message}`;
}

export function noteOutOfMemory() {
  cause = "The engine ran out of the memory that a browser tab may use.";
}

export function describeCrash(error) {
  if (cause !== null && error instanceof WebAssembly.RuntimeError) return cause;
  if (error?.type === "MemoryError")
    return "Python ran out of the memory that a browser tab may use.";
  if (/call stack|too much recursion/i.test(error?.message)) {
    return "The browser ran out of stack: a plan, an expression or a recursion is too deep.";
  }
  return `The kernel failed: ${error?.message ?? error}`;
}

/** Called on each pool thread, whose loop runs inside a promise that a trap rejects. */
export function reportCrashesTo(channelName) {
  const channel = new BroadcastChannel(channelName);
  self.addEventListener("unhandledrejection", (rejection) => {
    rejection.preventDefault();
    channel.postMessage(describeCrash(rejection.reason));
  });
}
