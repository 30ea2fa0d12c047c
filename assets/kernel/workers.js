// The engine's way to the learner's Python functions. Only the worker's own thread calls this;
// `crates/kernel/src/workers.rs` is the other side.

let answer;

/** `answerWith` takes what `callWorker` does, and gives what it gives. */
export function useWorkers(answerWith) {
  answer = answerWith;
}

/**
 * Gives a Python worker's answer to a message, or null if Stop cut it short.
 * @param {number} id the worker
 * @param {Uint8Array} message
 * @param {(number: number) => Uint8Array} inputs gives an input's next message, until this returns
 */
export function callWorker(id, message, inputs) {
  return answer(id, message, inputs);
}
