// The page's side of the offline copy: asks the service worker to complete and update it.

import { installServiceWorker, isServedByOwnWorker, isolationSettled } from "./isolate.js";

const MANIFEST = new URL("../manifest.json", import.meta.url);
const REFRESH_MILLIS = 30 * 60 * 1000;

/** Fires `change` when the service worker has reported. */
class Offline extends EventTarget {
  isComplete = false;
  isUpdateReady = false;
  /** The kernel waits for this, so that it is downloaded once, into the offline copy. */
  settled = isolationSettled;

  /** A page that does not call this leaves nothing behind on a host that isolates it. */
  keep() {
    this.settled = isolationSettled
      .then(() => this.#connect())
      .catch(() => {
        // Without a service worker the site still works online.
      });
  }

  async #connect() {
    if (!isServedByOwnWorker()) {
      if (!(await fetch(MANIFEST, { method: "HEAD" })).ok) return;
      await installServiceWorker();
    }
    const refresh = () => navigator.serviceWorker.controller?.postMessage("refresh");
    navigator.serviceWorker.onmessage = ({ data }) => {
      this.isComplete = data.isComplete;
      this.isUpdateReady = data.isUpdateReady;
      this.dispatchEvent(new Event("change"));
    };
    refresh();
    setInterval(refresh, REFRESH_MILLIS);
    addEventListener("online", refresh);
    // While a page rests in the browser's history, nothing holds on to its version.
    addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  }
}

export const offline = new Offline();
