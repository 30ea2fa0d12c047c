// Gets the page isolated where the host sends no headers for it: installs the service worker and
// reloads, once.

const SERVICE_WORKER = new URL("../service-worker.js", import.meta.url);
const RELOADED_KEY = `kindling reloaded for ${SERVICE_WORKER.pathname}`;
const PATIENCE_MILLIS = 10_000;

/** Resolves once the page is as isolated as it will get, and no reload is coming. */
export const isolationSettled = isolate().catch(() => {
  // Service workers or storage are refused, as in some private windows: one thread it is.
});

/** Resolves to true once the site's service worker is at work, or gives up if that takes long. */
export function installServiceWorker() {
  return Promise.race([install(), delay(PATIENCE_MILLIS)]);
}

/** The service worker of a site in a folder above this one may be in charge instead. */
export function isServedByOwnWorker() {
  return navigator.serviceWorker.controller?.scriptURL === SERVICE_WORKER.href;
}

async function isolate() {
  if (crossOriginIsolated) {
    sessionStorage.removeItem(RELOADED_KEY);
    return;
  }
  // A reload that did not help would not help again. A frame is only as isolated as its parent.
  if (sessionStorage.getItem(RELOADED_KEY) || window !== window.top) return;
  if (!(await installServiceWorker())) return;
  sessionStorage.setItem(RELOADED_KEY, "yes");
  location.reload();
  // The learner may decline to leave the page, and then it must go on.
  await delay(PATIENCE_MILLIS);
}

async function install() {
  if (isServedByOwnWorker()) return true;
  const claimed = new Promise((resolve) => {
    navigator.serviceWorker.addEventListener("controllerchange", resolve);
  });
  const registration = await navigator.serviceWorker.register(SERVICE_WORKER);
  // One that is active already has been bypassed, by a forced reload, and will not take over.
  if (registration && !registration.active) await claimed;
  return Boolean(registration);
}

function delay(millis) {
  return new Promise((resolve) => setTimeout(resolve, millis));
}
