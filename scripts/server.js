// A static file server on this machine's loopback address, for `./dev` and the browser tests.

import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";

export const DIST = fileURLToPath(new URL("../dist", import.meta.url));

export const ISOLATION_HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

const CONTENT_TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".mjs": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * Starts a server, and resolves to `{origin, close}`.
 *
 * `routes` maps the start of a URL's path to a handler of the rest. The first that matches wins.
 */
export async function serve(routes, { port = 0, headers = {} } = {}) {
  const server = createServer(async (request, response) => {
    response.setHeaders(new Map(Object.entries(headers)));
    try {
      const pathname = decodeURIComponent(request.url.split("?")[0]);
      const prefix = Object.keys(routes).find((prefix) => pathname.startsWith(prefix));
      await routes[prefix](pathname.slice(prefix.length), request, response);
    } catch {
      if (!response.headersSent) response.writeHead(404);
      response.end();
    }
  });
  await new Promise((resolve, reject) => {
    server.once("error", reject).listen(port, "127.0.0.1", resolve);
  });
  return {
    origin: `http://localhost:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** A handler that serves a directory as a web site. */
export function site(root) {
  return (rest, request, response) =>
    sendFile(inside(root, isFolder(rest) ? `${rest}index.html` : rest), request, response);
}

/** A handler that serves a directory, links followed, as `Kernel.addFolder` expects. */
export function folder(root) {
  return async (rest, request, response) => {
    if (!isFolder(rest)) return sendFile(inside(root, rest), request, response);
    response.end(JSON.stringify(await listing(inside(root, rest))));
  };
}

/** A handler that serves an empty page, from which a script can drive a kernel. */
export function blankPage(_rest, _request, response) {
  response.writeHead(200, { "Content-Type": CONTENT_TYPES[".html"] });
  response.end('<!doctype html><title>Kindling</title><link rel="icon" href="data:,">');
}

function isFolder(rest) {
  return rest === "" || rest.endsWith("/");
}

function inside(root, rest) {
  const file = path.join(root, rest);
  if (path.relative(root, file).split(path.sep)[0] === "..") throw new Error("outside the root");
  return file;
}

async function listing(directory) {
  const entries = [];
  for (const name of await readdir(directory)) {
    // Dangling links, sockets and devices are left out.
    const found = await stat(path.join(directory, name)).catch(() => null);
    if (found?.isFile() || found?.isDirectory()) {
      entries.push({ name, isDirectory: found.isDirectory(), size: found.size });
    }
  }
  return entries;
}

async function sendFile(file, request, response) {
  const found = await stat(file);
  if (!found.isFile()) throw new Error("not a file");
  const range = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "");
  const part = range ? { start: Number(range[1]), end: Number(range[2]) } : {};
  response.writeHead(range ? 206 : 200, {
    "Content-Type": CONTENT_TYPES[path.extname(file)] ?? "application/octet-stream",
    "Content-Length": range ? part.end - part.start + 1 : found.size,
    ...(range && { "Content-Range": `bytes ${part.start}-${part.end}/${found.size}` }),
  });
  await pipeline(createReadStream(file, { ...part, highWaterMark: 1 << 20 }), response);
}
