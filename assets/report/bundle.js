// Trunk's last hook: writes report.html, the page of `kindling run --report`, with all its styles
// and scripts inside. The command fills in the two marks: the workbench's wasm, and the report.

import { readFile, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { env } from "node:process";

import { build } from "esbuild";

const site = env.TRUNK_STAGING_DIR;

// A report has no editor and no kernel, but the wasm will not link without their functions.
const ABSENT = `module.exports = Object.create(new Proxy({}, {
  get: (_, name) => function () { throw new Error("A report has no " + String(name)); },
}));`;

const leaveOut = {
  name: "leave-out",
  setup(bundler) {
    const filter = /^\.\/(editor\.js|kernel\/)/;
    bundler.onResolve({ filter }, () => ({ path: "absent", namespace: "absent" }));
    bundler.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: ABSENT }));
  },
};

const binding = (await readdir(site)).find((name) => /^kindling.workbench.*\.js$/.test(name));
const { outputFiles } = await build({
  entryPoints: ["assets/report/start.js"],
  alias: { workbench: join(site, binding) },
  plugins: [leaveOut],
  bundle: true,
  format: "esm",
  minify: true,
  write: false,
  // wasm-bindgen names a module once for each use of it.
  logOverride: { "duplicate-object-key": "silent" },
});
const styles = (await readFile(join(site, "index.html"), "utf8")).match(/<style.*?<\/style>/gs);

await writeFile(
  join(site, "report.html"),
  `<!doctype html>
<html lang="en">
<meta charset="utf-8" />
<meta name="viewport" content="width=device-width, initial-scale=1" />
<meta name="color-scheme" content="light dark" />
<title>Kindling</title>
<link rel="icon" href="data:," />
${styles.join("\n")}
<style>${await readFile("assets/report/report.css", "utf8")}</style>
<body>
<noscript>This report needs JavaScript to draw its pictures.</noscript>
<script type="text/plain" id="workbench">{{workbench}}</script>
<script type="application/json" id="report">{{report}}</script>
<script type="module">${outputFiles[0].text}</script>
</body>
</html>
`,
);
