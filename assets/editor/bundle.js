// Trunk's hook: bundles the editor and CodeMirror into one file of the site.

import { join } from "node:path";
import { env } from "node:process";

import { build } from "esbuild";

await build({
  entryPoints: ["assets/editor/editor.js"],
  outfile: join(env.TRUNK_STAGING_DIR, "editor.js"),
  bundle: true,
  format: "esm",
  minify: true,
});
