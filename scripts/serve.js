// `./dev serve [PORT]`: serves the built site until it is interrupted.

import { DIST, ISOLATION_HEADERS, serve, site } from "./server.js";

const DEFAULT_PORT = 8080;
const ANY_PORT = 0;

// With the headers and no manifest, the site installs no service worker. One would outlive us on
// this port, and show each new build a reload late.
const routes = {
  "/manifest.json": (_rest, _request, response) => response.writeHead(404).end(),
  "/": site(DIST),
};
const listen = (port) => serve(routes, { port, headers: ISOLATION_HEADERS });

const [port] = process.argv.slice(2);
try {
  const server = port ? listen(Number(port)) : listen(DEFAULT_PORT).catch(() => listen(ANY_PORT));
  const { origin } = await server;
  console.log(`Kindling is at ${origin}/ (Ctrl-C stops it)`);
} catch (error) {
  console.error(`dev: cannot serve on port ${port}: ${error.message}`);
  process.exitCode = 1;
}
