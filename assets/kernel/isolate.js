// Gets the page isolated where the host sends no headers for it: installs the service worker and
// reloads, once. `client.js` imports this; a page that also loads it first reloads sooner.

const SERVICE_WORKER = new URL("../service-worker.js", import.meta.url);
const RELOADED_KEY = `kindling reloaded for ${SERVICE_WORKER.pathname}`;
const PATIENCE_MILLIS = 10_000;

/** Resolves once the page is as isolated as it will get, and no reload is coming. */
export const isolationSettled = isolate().catch(() => {
  // Service workers or storage are refused, as in some private windows: one thread it is.
});

async function isolate() {
  if (crossOriginIsolated) {
    sessionStorage.removeItem(RELOADED_KEY);
    return;
  }
  // A reload that did not help would not help again. A frame is only as isolated as its parent.
  if (sessionStorage.getItem(RELOADED_KEY) || window !== window.top) return;
  if (!(await Promise.race([install(), delay(PATIENCE_MILLIS)]))) return;
  sessionStorage.setItem(RELOADED_KEY, "yes");
  location.reload();
  // The learner may decline to leave the page, and then it must go on.
  await delay(PATIENCE_MILLIS);
}

async function install() {
  const registration = await navigator.serviceWorker.register(SERVICE_WORKER);
  return registration && navigator.serviceWorker.ready;
}

function delay(millis) {
  return new Promise((resolve) => setTimeout(resolve, millis));
}
