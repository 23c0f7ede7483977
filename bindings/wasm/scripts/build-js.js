// Builds the module into dist/, and the viewer into site/.

import { cpSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { run } from "./run.js";

/** @type {import("esbuild").BuildOptions} */
const options = { bundle: true, minify: true, format: "esm", target: "es2022" };

for (const folder of ["dist", "site"]) rmSync(folder, { recursive: true, force: true });

run("tsc -p lib");
await build({ ...options, entryPoints: ["lib/index.ts"], outdir: "dist", sourcemap: true, keepNames: true });
cpSync("lib/native/djvukit_bg.wasm", "dist/djvukit_bg.wasm");
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(`../../${licence}`, licence);

await build({
  entryPoints: { main: "viewer/main.ts", worker: "viewer/worker/main.ts", style: "viewer/style/index.css" },
  outdir: "site",
  ...options,
});
for (const file of ["index.html", "icon.svg"]) cpSync(`viewer/${file}`, `site/${file}`);
cpSync("lib/native/djvukit_bg.wasm", "site/djvukit_bg.wasm");
cpSync("../../testdata/sample.djvu", "site/sample.djvu");
