// `./dev browser-run FILE [ARGS]`: runs a Python file on the built site's kernel in headless
// Chromium, and passes on its output and exit code.

import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import path from "node:path";

import { launchChromium } from "./chromium.js";
import { DIST, ISOLATION_HEADERS, blankPage, folder, serve, site } from "./server.js";

/** The caller's variables that Python gets too. */
const PASSED_VARIABLES = ["TZ", "PYTHONHASHSEED"];

/** Where a script from outside the current directory appears, with the files beside it. */
const SCRIPT_FOLDER = "/script";

const BROKEN_PIPE_EXIT_CODE = 141;

// The reader has gone, as `head` does. Playwright ends the browser when the process exits.
process.stdout.on("error", () => process.exit(BROKEN_PIPE_EXIT_CODE));

try {
  process.exitCode = await browserRun(...process.argv.slice(2));
} catch (error) {
  console.error(`browser-run: ${error.message}`);
  process.exitCode = error.exitCode ?? 1;
}

async function browserRun(file, ...args) {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw misuse(`no such file: ${file}`);
  const threads = threadCount(process.env.KINDLING_THREADS);
  const environment = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => PASSED_VARIABLES.includes(name)),
  );

  const relative = path.relative(".", file);
  const outside = relative.split(path.sep)[0] === "..";
  const script = outside ? `${SCRIPT_FOLDER}/${path.basename(file)}` : relative;
  const directories = { ".": ".", ...(outside && { [SCRIPT_FOLDER]: path.dirname(file) }) };
  // Any program on this machine can reach the server, so the folders' URLs cannot be guessed.
  const mounts = Object.keys(directories).map((at) => ({ at, url: `/${randomUUID()}/` }));
  const routes = Object.fromEntries(mounts.map(({ at, url }) => [url, folder(directories[at])]));

  const browser = await launchChromium();
  const server = await serve(
    { ...routes, "/blank": blankPage, "/": site(DIST) },
    { headers: ISOLATION_HEADERS },
  );
  try {
    const page = await browser.newPage();
    await page.exposeFunction("write", (stream, text) => void process[stream].write(text));
    await page.goto(`${server.origin}/blank`);
    const outcome = await page.evaluate(runInPage, { threads, environment, mounts, script, args });
    if (outcome.crash) throw new Error(outcome.crash);
    return outcome.exitCode;
  } finally {
    server.close();
    await browser.close();
  }
}

async function runInPage({ threads, environment, mounts, script, args }) {
  const { Kernel } = await import("/kernel/client.js");
  let written;
  const onEvent = (event) => {
    const { output } = JSON.parse(event);
    if (output) written = globalThis.write(output.stream, output.text);
  };
  const kernel = new Kernel({ onEvent, threads, environment });
  for (const { at, url } of mounts) kernel.addFolder(at, url);
  try {
    return { exitCode: await kernel.runFile(script, args) };
  } catch (error) {
    return { crash: error.message };
  } finally {
    await written;
  }
}

function threadCount(text) {
  if (!text) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw misuse(`KINDLING_THREADS must be a positive whole number, not "${text}"`);
}

function misuse(message) {
  return Object.assign(new Error(message), { exitCode: 2 });
}
