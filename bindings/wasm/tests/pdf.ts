// Judges a PDF by what Poppler reads in it.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { djvukit, folder, run } from "./fixtures.js";

/** It has the text, the size and the look of the one that `djvukit pdf` makes with these arguments. */
export function assertNativePdf(pdf: Uint8Array, ...args: string[]): void {
  const read = (bytes: Uint8Array): { text: string; pixels: Buffer; size: number } => {
    writeFileSync(join(folder, "judged.pdf"), bytes);
    const text = run("pdftotext", ["judged.pdf", "-"]).toString();
    return { text, pixels: run("pdftoppm", ["-scale-to", "200", "judged.pdf"]), size: bytes.length };
  };
  const [ours, native] = [read(pdf), read(djvukit("pdf", ...args, "-o", "-"))];
  assert.equal(ours.text, native.text);
  assert(Math.abs(ours.size / native.size - 1) < 0.01, `${ours.size} bytes for ${native.size}`);
  assert(native.pixels.length > 0 && ours.pixels.length === native.pixels.length);
  const error = ours.pixels.reduce((sum, value, index) => sum + Math.abs(value - (native.pixels[index] ?? 0)), 0);
  assert(error / ours.pixels.length < 0.5, `the pixels differ by ${error / ours.pixels.length}`);
}
