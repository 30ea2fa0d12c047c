// What the page and the worker agree on about Stop.
//
// The flag is one word of the engine's memory. The page raises it. The engine only reads it, and
// gives up its request; Python lowers it, and raises `KeyboardInterrupt`.

/** SIGINT: Python reads the flag as a signal's number. */
export const STOP_SIGNAL = 2;

/** The `Finished` event of a run that was stopped before Python could report on it. */
export function stoppedEvent(run) {
  const failure = {
    kind: "cancelled",
    exception: "KeyboardInterrupt",
    condition: null,
    message: "Stopped.",
    line: null,
    report: "KeyboardInterrupt",
  };
  return { finished: { run, failure, trace: { queries: [], dropped: 0 } } };
}
