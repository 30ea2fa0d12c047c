// What the workbench's store needs from JavaScript. `src/store/browser.rs` is the other side.

import { newStamp } from "./file-changes.js";
import { offline } from "./offline.js";
import { savedFiles as saved } from "./saved-files.js";

/** Some browsers put the question of lasting storage to the learner, so it waits for a pause. */
const PAUSE_MILLIS = 5000;

const RISK_ACCEPTED_KEY = "kindling:risk-accepted:v1";

/** Shorter than the week after which Safari clears a site's storage. */
const RISK_ACCEPTED_MILLIS = 5 * 24 * 60 * 60 * 1000;

const listeners = [];
let persistent = null;
let pauseTimer = null;

saved.addEventListener("change", announce);
offline.addEventListener("change", announce);
navigator.storage?.persisted?.().then((granted) => granted && setPersistent(true), ignore);

export function keepFiles(site, course) {
  saved.keep(`kindling:files:${JSON.stringify([site, course])}`);
  saved.addEventListener("add", askToPersist);
}

export function watchCondition(listener) {
  listeners.push(listener);
  listener(condition());
}

export function askToPersist() {
  clearTimeout(pauseTimer);
  if (persistent !== null) return;
  pauseTimer = setTimeout(async () => {
    const granted = (await navigator.storage?.persist?.().catch(ignore)) ?? false;
    if (granted || !isRiskAccepted()) setPersistent(granted);
  }, PAUSE_MILLIS);
}

export function acceptRisk() {
  try {
    localStorage.setItem(RISK_ACCEPTED_KEY, Date.now());
  } catch {
    // The warning comes again on the next visit.
  }
}

export async function savedFiles() {
  await saved.settled;
  const files = [...saved.files].flatMap(([path, { blob }]) => (blob ? { path, blob } : []));
  return files.sort((a, b) => a.blob.size - b.blob.size);
}

/** With no `base`, each change sets aside whatever differs from it. */
export function importFiles(files) {
  const entry = (bytes) => ({ stamp: newStamp(), blob: new Blob([bytes]) });
  return saved.record(files.map(([path, bytes]) => ({ path, entry: entry(bytes) })));
}

function isRiskAccepted() {
  try {
    return Date.now() - Number(localStorage.getItem(RISK_ACCEPTED_KEY)) < RISK_ACCEPTED_MILLIS;
  } catch {
    return false;
  }
}

function setPersistent(granted) {
  persistent = granted;
  announce();
}

function condition() {
  return JSON.stringify({
    files_unsaved: saved.unsaved,
    files_unreadable: saved.unreadable,
    persistent,
    works_offline: offline.isComplete,
    update_ready: offline.isUpdateReady,
  });
}

function announce() {
  for (const listener of listeners) listener(condition());
}

function ignore() {}
