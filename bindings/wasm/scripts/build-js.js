// Builds the module into dist/, and the viewer into site/.

import { cpSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { run } from "./run.js";

for (const folder of ["dist", "site"]) rmSync(folder, { recursive: true, force: true });

run("tsc -p lib");
cpSync("lib/native", "dist/native", { recursive: true });
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(`../../${licence}`, licence);

await build({
  entryPoints: { main: "viewer/main.ts", worker: "viewer/worker/main.ts", style: "viewer/style/index.css" },
  outdir: "site",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
});
for (const file of ["index.html", "icon.svg"]) cpSync(`viewer/${file}`, `site/${file}`);
cpSync("lib/native/djvukit_bg.wasm", "site/djvukit_bg.wasm");
cpSync("../../testdata/sample.djvu", "site/sample.djvu");
