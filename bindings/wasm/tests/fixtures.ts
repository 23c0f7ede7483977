// The documents that the tests read, and the native program that says what they should look like.

import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const LONG_PAGES = 200;
export const MARKUP = "<img/src=x/onerror=alert(1)>";

/** Holds `testdata/` and the documents made below. */
export const folder = mkdtempSync(join(tmpdir(), "djvukit-web-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

function run(program: string, args: string[], input?: string): Buffer {
  return execFileSync(program, args, {
    cwd: folder,
    env: { ...process.env, LC_ALL: "C.UTF-8" },
    input,
    maxBuffer: 1 << 30,
  });
}

export function djvukit(...args: string[]): Buffer {
  const program = process.env.DJVUKIT;
  if (!program) throw new Error("set DJVUKIT to the native djvukit program, or run ci.sh");
  return run(program, args);
}

export function read(name: string): Buffer {
  return readFileSync(join(folder, name));
}

function makeLongBook(): void {
  run("djvused", ["sample.djvu", "-e", "select 3; save-page-with page.djvu"]);
  const names = Array.from({ length: LONG_PAGES }, (_, index) => `long${index + 1}.djvu`);
  for (const name of names) copyFileSync(join(folder, "page.djvu"), join(folder, name));
  run("djvm", ["-c", "long.djvu", ...names]);
}

/** The second page loses its header. */
function makeDamagedBook(): void {
  const bytes = read("book.djvu");
  bytes.write("JUNK", bytes.indexOf("DJVUINFO", bytes.indexOf("DJVUINFO") + 1) + 4);
  writeFileSync(join(folder, "damaged.djvu"), bytes);
  writeFileSync(join(folder, "cut.djvu"), read("page.djvu").subarray(0, read("page.djvu").lastIndexOf("BG44") + 100));
}

function makeIndirectBooks(): void {
  cpSync(join(folder, "indirect"), join(folder, "incomplete"), { recursive: true });
  rmSync(join(folder, "incomplete/p2.djvu"));
  mkdirSync(join(folder, "names"));
  const names = ["a b#1?.djvu", "100% книга.djvu"];
  for (const name of names) copyFileSync(join(folder, "layered.djvu"), join(folder, name));
  run("djvm", ["-c", "names.djvu", ...names]);
  run("djvmcvt", ["-i", "names.djvu", "names", "index.djvu"]);
}

/** Markup in every string, and links that would run script. */
function makeMarkupBook(): void {
  const targets = ["javascript:alert(1)", " JaVa\\tScript:alert(1)", "data:text/html,hello", "file:///", "other.html"];
  const areas = targets.map((target, index) => `(maparea "${target}" "${MARKUP}" (rect ${60 * index} 200 50 40))`);
  const script = [
    `select 1; set-page-title "${MARKUP}"`,
    `set-txt\n(page 0 0 323 241 (line 10 100 300 130 (word 10 100 300 130 "${MARKUP}")))\n.`,
    `set-ant\n${areas.join("\n")}\n(maparea "" "${MARKUP}" (text 10 10 300 40))\n.`,
    `select; set-meta\nTitle "${MARKUP}"\n.`,
    `set-outline\n(bookmarks ("${MARKUP}" "javascript:alert(1)"))\n.`,
  ];
  copyFileSync(join(folder, "book.djvu"), join(folder, "markup.djvu"));
  run("djvused", ["-s", "markup.djvu"], `${script.join("\n")}\n`);
}

cpSync("../../testdata", folder, { recursive: true });
writeFileSync(join(folder, "empty.djvu"), "");
writeFileSync(join(folder, "other.html"), "<!doctype html><title>Another page</title>");
makeLongBook();
makeDamagedBook();
makeIndirectBooks();
makeMarkupBook();
