// Builds the module into dist/, and the viewer into site/.

import { cpSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { run } from "./run.js";

/** @type {import("esbuild").BuildOptions} */
const options = { bundle: true, minify: true, format: "esm", target: "es2022", external: ["./pdf.js"] };
const WASM_FILES = ["djvukit_bg.wasm", "djvukit_pdf_bg.wasm"];

for (const folder of ["dist", "site"]) rmSync(folder, { recursive: true, force: true });

run("tsc -p lib");
await build({
  ...options,
  entryPoints: ["lib/index.ts", "lib/pdf.ts"],
  outdir: "dist",
  sourcemap: true,
  keepNames: true,
});
for (const file of WASM_FILES) cpSync(`lib/native/${file}`, `dist/${file}`);
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(`../../${licence}`, licence);

await build({
  entryPoints: { main: "viewer/main.ts", worker: "viewer/worker/main.ts", style: "viewer/style/index.css" },
  outdir: "site",
  ...options,
});
for (const file of ["index.html", "icon.svg"]) cpSync(`viewer/${file}`, `site/${file}`);
for (const file of [...WASM_FILES, "pdf.js"]) cpSync(`dist/${file}`, `site/${file}`);
cpSync("../../testdata/sample.djvu", "site/sample.djvu");
