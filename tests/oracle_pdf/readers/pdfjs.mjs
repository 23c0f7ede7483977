// @ts-check
// What pdf.js, the engine of Firefox, finds in PDF files. `browsers.rs` describes the commands.

import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { crc32 } from "node:zlib";
import { getDocument, OPS } from "pdfjs-dist/legacy/build/pdf.mjs";

/** @typedef {import("pdfjs-dist").PDFPageProxy} Page */
/** @typedef {{ data: Uint8Array, width: number }} Mask */

const [wasmUrl, standardFontDataUrl] = ["wasm", "standard_fonts"].map((folder) =>
  fileURLToPath(new URL(`node_modules/pdfjs-dist/${folder}/`, import.meta.url)),
);

/** @param {string} file */
async function* pages(file) {
  const task = getDocument({ data: new Uint8Array(readFileSync(file)), wasmUrl, standardFontDataUrl });
  const document = await task.promise;
  for (let number = 1; number <= document.numPages; number++) {
    const page = await document.getPage(number);
    yield { document, page };
    page.cleanup();
  }
  await task.destroy();
}

/** @param {Mask} mask */
function checksum({ data, width }) {
  const stride = Math.ceil(width / 8);
  const ink = new Uint8Array(data.length);
  for (let at = 0; at < ink.length; at++) ink[at] = ~data[at];
  for (let last = stride - 1; last < ink.length; last += stride) ink[last] &= 0xff << (8 * stride - width);
  return crc32(ink);
}

/** @param {string} file */
async function masks(file) {
  for await (const { page } of pages(file)) {
    const { fnArray, argsArray } = await page.getOperatorList();
    const names = argsArray.filter((_, at) => fnArray[at] === OPS.paintImageMaskXObject).map(([mask]) => mask.data);
    /** @type {(Mask | null)[]} */
    const found = await Promise.all(names.map((name) => new Promise((resolve) => page.objs.get(name, resolve))));
    console.log(found.map((mask) => mask && checksum(mask)).join(" "));
  }
}

/** @param {string} job */
async function picture(job) {
  const [dpi, file] = job.split(/:(.*)/);
  for await (const { document, page } of pages(file)) {
    const viewport = page.getViewport({ scale: Number(dpi) / 72 });
    const [width, height] = [Math.round(viewport.width), Math.round(viewport.height)];
    const { canvas, context } = /** @type {any} */ (document.canvasFactory).create(width, height);
    await page.render({ canvas, viewport }).promise;
    const rgba = context.getImageData(0, 0, width, height).data;
    const rgb = Buffer.alloc(3 * width * height);
    for (let at = 0; at < rgb.length; at++) rgb[at] = rgba[at + Math.floor(at / 3)];
    writeFileSync(`${file}.ppm`, Buffer.concat([Buffer.from(`P6\n${width} ${height}\n255\n`), rgb]));
  }
}

/** @param {string} file */
async function text(file) {
  let all = "";
  for await (const { page } of pages(file)) {
    const { items } = await page.getTextContent();
    all += `${items.map((item) => ("str" in item ? item.str + (item.hasEOL ? "\n" : "") : "")).join("")}\f`;
  }
  writeFileSync(`${file}.txt`, all);
}

/** @type {Record<string, (argument: string) => Promise<void>>} */
const commands = { masks, picture, text };
const [command, ...jobs] = process.argv.slice(2);
for (const job of jobs) await commands[command](job);
