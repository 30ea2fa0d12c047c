// A site's Python packages load on first import. NumPy is real, and the other wheels are made here.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cp, mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { DIST, blankPage, serve, site } from "../../scripts/server.js";
import { CourseSite } from "./course-site.js";
import { openKernel } from "./kernel-driver.js";
import { Notebook } from "./notebook.js";
import { KINDLING } from "./support.js";

const SUB_PATH = "/teaching/data/";
const inRepository = (file) => fileURLToPath(new URL(`../../${file}`, import.meta.url));

const MAKE_WHEELS = `
import os, pathlib, sys
sys.path.insert(0, sys.argv[1])
from wheels import write_wheel
folder = pathlib.Path("wheels")
write_wheel(folder, "base", {"base.py": "NAME = 'base'", "base-1.0.data/data/share/man": ""})
write_wheel(folder, "top", {"top/part.py": "from base import NAME"}, requires=["base"])
write_wheel(folder, "large", {"large/__init__.py": "", "large/noise": os.urandom(26 << 20)})
`;

const cwd = await mkdtemp(path.join(tmpdir(), "kindling-packages-"));
after(() => rm(cwd, { recursive: true }));
await buildSite();

async function buildSite() {
  const kindling = (...args) =>
    promisify(execFile)(KINDLING, args, { cwd });
  const numpy = (await readdir(`${DIST}/packages`)).find((name) => name.startsWith("numpy-"));
  assert.ok(numpy, "dist/ was built without NumPy: see scripts/site-packages.txt");
  await cp(`${DIST}/packages/${numpy}`, `${cwd}/wheels/${numpy}`);
  const python = process.env.KINDLING_PYTHON ?? "python3";
  await promisify(execFile)(python, ["-c", MAKE_WHEELS, inRepository("python/tests")], { cwd });
  await kindling("course", "new", "demo");
  await kindling("course", "build", "demo", "--packages", "wheels", "--out", "site");
}

/** Serves the site. `fetched` lists the wheels asked for, and `answer` may reply in their place. */
async function startHost(t) {
  const files = site(`${cwd}/site`);
  const host = { fetched: [], answer: null };
  const server = await serve({
    [`${SUB_PATH}blank`]: blankPage,
    [SUB_PATH]: (rest, request, response) => {
      if (!rest.includes(".whl")) return files(rest, request, response);
      host.fetched.push(/^packages\/(\w+)/.exec(rest)[1]);
      return host.answer ? host.answer(response) : files(rest, request, response);
    },
  });
  t.after(server.close);
  return Object.assign(host, { root: server.origin + SUB_PATH, stop: server.close });
}

async function printed(kernel, code) {
  const { failure, stdout } = await kernel.run(code);
  assert.equal(failure?.report, undefined);
  return stdout;
}

for (const isolation of [true, false]) {
  const where = isolation ? "with threads" : "without isolation";

  test(`NumPy is found without a download, and loads inside a UDF, ${where}`, async (t) => {
    const host = await startHost(t);
    const kernel = await openKernel(t, { root: host.root, isolation });
    const find = `import importlib.util, sys
print([bool(importlib.util.find_spec(x)) for x in ("numpy", "pandas")], "numpy" in sys.modules)`;
    assert.equal(await printed(kernel, find), "[True, False] False\n");
    assert.deepEqual(host.fetched, []);

    const inUdf = `from pyspark.sql.functions import udf
@udf("double")
def determinant(n):
    import numpy
    return float(numpy.linalg.det(numpy.eye(2) * n).round())
print([row[0] for row in spark.range(4).select(determinant("id")).collect()])`;
    assert.equal(await printed(kernel, inUdf), "[0.0, 1.0, 4.0, 9.0]\n");
    const more = `import numpy as np
print(np.fft.fft([1, 1]).real, np.random.default_rng(1).integers(1), np.__spec__.origin == np.__file__)
print(spark.createDataFrame(np.arange(4).reshape(2, 2)).collect())`;
    assert.equal(await printed(kernel, more), "[2. 0.] 0 True\n[Row(_1=0, _2=1), Row(_1=2, _2=3)]\n");
    assert.deepEqual(host.fetched, ["numpy"]);
    const loading = await kernel.events("loading_package");
    assert.deepEqual(loading.map((event) => event?.name), ["numpy", undefined]);
  });

  test(`a failed download says why, and can be tried again, ${where}`, async (t) => {
    const host = await startHost(t);
    const kernel = await openKernel(t, { root: host.root, isolation });
    for (const [answer, message] of [
      [(response) => response.writeHead(503).end(), /`top` could not be loaded: the site answered 503/],
      [(response) => response.destroy(), /the site could not be reached/],
      [(response) => response.end("<p>Log in"), /what the site sent is not that package/],
    ]) {
      host.answer = answer;
      const { failure } = await kernel.run("import top.part");
      assert.equal(failure.exception, "ImportError");
      assert.match(failure.message, message);
    }
    host.answer = null;
    assert.equal(await printed(kernel, "from top.part import NAME; print(NAME)"), "base\n");
    const size = "import large, os; print(os.path.getsize(large.__path__[0] + '/noise') >> 20)";
    assert.equal(await printed(kernel, size), "26\n");
    assert.deepEqual(host.fetched.slice(-4), ["top", "base", "large", "large"]);
    assert.deepEqual(await kernel.filesWith("candy.csv"), ["candy.csv"]);
  });
}

test("the page says what is loading, and Stop ends a stalled download but keeps the variables", async (t) => {
  const host = await startHost(t);
  const notebook = await Notebook.open(t, { root: host.root });
  let stalled;
  host.answer = (response) => (stalled = response);
  const cell = await notebook.begin("kept = 7\nimport numpy");
  await cell.editor.press("Control+Enter");
  await cell.state.filter({ hasText: /^Loading numpy \(\d\.\d MiB\)…$/ }).waitFor();
  await cell.button("Stop").click();
  await cell.state.filter({ hasText: "Stopped" }).waitFor();
  host.answer = null;
  stalled?.destroy();
  await cell.run("import base; print(kept)");
  assert.equal(await cell.printed(), "7\n");
});

test("the offline copy has only the packages that were used", async (t) => {
  const host = await startHost(t);
  const notebook = await Notebook.open(t, { root: host.root });
  const { page } = notebook;
  const cell = await notebook.begin("import top.part");
  await cell.run();
  await new CourseSite(page).go("#/work", "Your work");
  await page.getByText("ready to work offline").first().waitFor();
  assert.deepEqual(host.fetched, ["top", "base"]);

  host.stop();
  await page.goto(`${host.root}#/playground`);
  await page.reload();
  await cell.run("import top.part; print(top.part.NAME)");
  assert.equal(await cell.printed(), "base\n");
  await cell.run("import numpy", "Failed");
  assert.match(await cell.root.textContent(), /the site could not be reached/);
});

test("a package that the site lacks comes with the ways to get it", async (t) => {
  const kernel = await openKernel(t, { root: (await startHost(t)).root, isolation: false });
  for (const [code, name] of [
    ["from sklearn import linear_model", "scikit-learn"],
    ["spark.range(1).toPandas()", "pandas"],
  ]) {
    const { message, suggestion } = (await kernel.run(code)).failure;
    const ways = new RegExp(`pip install ${name}\`.*kindling run.*--packages DIR`);
    assert.match(`${message} ${suggestion}`, ways);
  }
  const { stderr } = await kernel.run("!pip install numpy>=2");
  assert.match(stderr, /this site has numpy ready to import/);
});

test("a site whose index is missing still runs", async (t) => {
  const prepare = (page) =>
    page.context().route("**/packages/index.json", (route) => route.fulfill({ body: "<p>Lost" }));
  const kernel = await openKernel(t, { isolation: false, prepare });
  assert.equal((await kernel.run("import numpy")).failure.exception, "ModuleNotFoundError");
});

test("an object that draws itself is an image with a description, and runs no script", async (t) => {
  const cell = await (await Notebook.open(t)).begin(`class Dot:
    def __repr__(self): return "a red dot"
    def _repr_svg_(self):
        return '<svg width="40" height="30" onload="throw 1"><circle cx="20" cy="15" r="9" fill="red"/></svg>'
Dot()`);
  await cell.run();
  const image = cell.root.getByRole("img", { name: "A picture of a red dot." });
  const size = await image.evaluate((img) => img.decode().then(() => [img.width, img.height]));
  assert.deepEqual(size, [40, 30]);
});
