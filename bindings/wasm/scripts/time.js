// Prints the seconds that the module takes to open a book and draw every page 1200 pixels wide.

import { readFileSync } from "node:fs";
import { Document, init } from "../dist/index.js";

await init(readFileSync(new URL("../dist/djvukit_bg.wasm", import.meta.url)));
const path = process.argv[2];
if (!path) throw new Error("usage: node scripts/time.js BOOK.djvu");
const book = readFileSync(path);

async function seconds() {
  const start = performance.now();
  const document = await Document.open(book);
  for (let index = 0; index < document.pageCount; index++) await (await document.page(index)).render({ width: 1200 });
  document.close();
  return (performance.now() - start) / 1000;
}

// The first pass gives the engine time to optimise.
await seconds();
console.log(await seconds());
