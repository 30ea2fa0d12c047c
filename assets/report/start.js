// Starts the workbench from the copy that a report carries, so that it asks for no other file.

import init from "workbench";

const packed = atob(document.getElementById("workbench").textContent);
const bytes = new Blob([Uint8Array.from(packed, (character) => character.charCodeAt(0))]);
const wasm = new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip")));
await init({ module_or_path: await wasm.arrayBuffer() });
