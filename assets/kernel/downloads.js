// Measures the kernel's download, for the page's progress bar.

/** Fewer bytes than this would not move the bar. */
const STEP_BYTES = 256 * 1024;

/**
 * Runs `load`, and reports `{loaded, total}` as the files in `downloads.json` arrive. `load` gets
 * the version of the site that the service worker is serving, or null.
 *
 * Pyodide fetches its own files and tells no one, so `fetch` is watched for the while.
 */
export async function withDownloadProgress(report, load) {
  const plainFetch = self.fetch;
  const listing = await fetchOrThrow(plainFetch, new URL("downloads.json", import.meta.url));
  const sizes = await listing.json();
  const watched = Object.keys(sizes).map((path) => new URL(path, import.meta.url).href);
  const total = Object.values(sizes).reduce((sum, size) => sum + size, 0);
  let loaded = 0;
  let reported = 0;

  async function count(body) {
    const reader = body.getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      loaded += chunk.value.length;
      if (loaded - reported >= STEP_BYTES || loaded === total) {
        reported = loaded;
        report({ loaded, total });
      }
    }
  }

  // Pyodide waits for ever for a file that failed, so the failure has to be raised from here.
  const failure = new Promise((_, fail) => {
    self.fetch = (url, options) => {
      if (!watched.includes(String(url))) return plainFetch(url, options);
      const response = fetchOrThrow(plainFetch, url, options);
      response.then((arrived) => count(arrived.clone().body)).catch(fail);
      return response;
    };
  });
  try {
    return await Promise.race([load(listing.headers.get("Kindling-Version")), failure]);
  } finally {
    self.fetch = plainFetch;
  }
}

async function fetchOrThrow(fetch, url, options) {
  const response = await fetch(url, options).catch(() => ({ status: "no connection" }));
  if (!response.ok) throw new Error(`${url} could not be downloaded (${response.status}).`);
  return response;
}
