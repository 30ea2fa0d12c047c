// Hands a file to the browser to save on the learner's device.

/** The browser may not read the file until the learner has chosen where it goes. */
const KEPT_MILLIS = 60_000;

export function download(name, contents) {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLIS);
}
