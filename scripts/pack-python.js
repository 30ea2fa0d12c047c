// Packs Python for the kernel: `node pack-python.js OUTPUT_DIRECTORY`.
//
// Bytecode is particular to a version of Python, so the work is done by the Pyodide that ships.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

import { loadPyodide } from "pyodide";

const pyodide = await loadPyodide({ env: { PYTHONDONTWRITEBYTECODE: "1" } });
for (const directory of ["/source", "/libraries", "/output"]) pyodide.FS.mkdir(directory);
const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
pyodide.mountNodeFS("/source", inProject("python"));
pyodide.mountNodeFS("/libraries", inProject("target/python-libraries"));
pyodide.mountNodeFS("/output", process.argv[2]);
try {
  pyodide.runPython(readFileSync(new URL("pack_python.py", import.meta.url), "utf8"));
} catch (error) {
  // Node would print the line that threw, which is a megabyte of Pyodide.
  console.error(error.message);
  process.exitCode = 1;
}
