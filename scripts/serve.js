// `./dev serve [PORT]`: serves the built site until it is interrupted.

import { DIST, ISOLATION_HEADERS, serve, site } from "./server.js";

const DEFAULT_PORT = 8080;
const ANY_PORT = 0;

// With the headers the site needs no service worker, which would outlive us on this port.
const listen = (port) => serve({ "/": site(DIST) }, { port, headers: ISOLATION_HEADERS });

const [port] = process.argv.slice(2);
try {
  const server = port ? listen(Number(port)) : listen(DEFAULT_PORT).catch(() => listen(ANY_PORT));
  const { origin } = await server;
  console.log(`Kindling is at ${origin}/ (Ctrl-C stops it)`);
} catch (error) {
  console.error(`dev: cannot serve on port ${port}: ${error.message}`);
  process.exitCode = 1;
}
