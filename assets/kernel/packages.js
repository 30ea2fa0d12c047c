// The worker's side of the site's Python packages, which `kindling.packages` loads on first import.
//
// Python waits inside `import`, so the download must block. Where there is shared memory the page
// does it, and the worker stays free to heed Stop.

import { download } from "./mounts.js";
import { PENDING, SharedDownload } from "./shared-download.js";

const FOLDER = new URL("../packages/", import.meta.url);
const POLL_MILLIS = 10;

/** Resolves to the text of the index, or to null for a site that has none. */
export async function fetchPackageIndex() {
  try {
    const response = await fetch(new URL("index.json", FOLDER));
    // Some hosts answer with a page of their own for a file that is not there.
    return response.ok ? JSON.stringify(await response.json()) : null;
  } catch {
    return null;
  }
}

/**
 * The `Host` of `kindling.packages.importer`.
 *
 * @param {object} worker
 * @param {object} worker.fileSystem Python's
 * @param {(event: object) => void} worker.emit sends the page a `kernel::Event`
 * @param {(millis: number) => void} worker.sleep waits that long, and throws on Stop
 */
export function packageHost({ fileSystem, emit, sleep }) {
  function throughPage(urls, size) {
    const shared = SharedDownload.ofSize(size);
    self.postMessage({ type: "download", urls, buffer: shared.buffer });
    while (shared.status === PENDING) sleep(POLL_MILLIS);
    return shared.result();
  }

  function directly(urls) {
    const parts = urls.map((url) => download(url, "blob"));
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(new Blob(parts)));
  }

  return {
    announce: (name, bytes) => emit({ loading_package: name ? { name, bytes } : null }),
    download(partsJson, size, path) {
      const urls = JSON.parse(partsJson).map((part) => FOLDER.href + encodeURIComponent(part));
      try {
        const bytes = crossOriginIsolated ? throughPage(urls, size) : directly(urls);
        fileSystem.writeFile(path, bytes, { canOwn: true });
        return undefined;
      } catch (error) {
        if (error.status) return `the site answered ${error.status}`;
        if (error.name === "NetworkError") return "the site could not be reached";
        throw error;
      }
    },
  };
}
