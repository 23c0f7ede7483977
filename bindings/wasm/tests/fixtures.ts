// The documents that the tests read, and the native program that says what they should look like.

import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";

export const LONG_PAGES = 200;
export const MIXED_PAGES = 12;
export const MARKUP = "<img/src=x/onerror=alert(1)>";

/** Holds `testdata/` and the documents made below. */
export const folder = mkdtempSync(join(tmpdir(), "djvukit-web-"));
// The last processes of a browser may still be writing to its profile.
process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));

export function run(program: string, args: string[], input?: string): Buffer {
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

/** The program that `variable` names, or else one of these on the `PATH`. */
export function pathOf(variable: string, ...names: string[]): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path = process.env[variable] ?? names.flatMap((name) => folders.map((it) => join(it, name))).find(existsSync);
  if (!path) throw new Error(`install ${names[0]}, or set ${variable} to its path`);
  return path;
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
  mkdirSync(join(folder, "parts"));
  run("djvmcvt", ["-i", "sample.djvu", "parts", "index.djvu"]);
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

/** A landscape page, and then upright ones. It has no title, so the viewer shows its name. */
function makeMixedBook(): void {
  run("djvm", ["-c", "mixed.djvu", ...Array.from({ length: MIXED_PAGES }, (_, index) => `long${index + 1}.djvu`)]);
  const outline = '(bookmarks ("Start" "#1") ("Chapter" "#3" ("Section" "#3") ("Other section" "#3")) ("End" "#9"))';
  const script = `select 1; set-rotation 1; select; remove-meta; set-outline\n${outline}\n.\n`;
  run("djvused", ["-s", "mixed.djvu"], script);
}

/** Text layers on a page of 1748 by 2480, whose boxes count from the bottom. A word such as `a2w3` tells its place. */
function makeTextBooks(): void {
  type Box = [left: number, bottom: number, right: number, top: number];
  const lines = (column: string, lengths: number[], boxOf: (line: number, word: number) => Box): string[] =>
    lengths.map((length, line) => {
      const words = Array.from(
        { length },
        (_, word) => `(word ${boxOf(line, word).join(" ")} "${column}${line}w${word}")`,
      );
      return `(line 0 0 1748 2480 ${words.join(" ")})`;
    });
  const upright =
    (left: number) =>
    (line: number, word: number): Box => [
      left + 150 * word,
      2200 - 60 * line,
      left + 150 * word + 130,
      2240 - 60 * line,
    ];
  const layers = {
    // The gutter is 24 pixels wide.
    columns: [...lines("a", [5, 5, 5, 2], upright(100)), ...lines("b", [5, 5, 5, 5, 5, 5, 5, 5], upright(854))],
    shared: lines("a", [8, 8, 8], (line) => [200, 2200 - 60 * line, 1500, 2250 - 60 * line]),
    sideways: lines("a", [5, 5, 5], (line, word) => [
      700 + 60 * line,
      1600 + 150 * word,
      740 + 60 * line,
      1730 + 150 * word,
    ]),
    hebrew: lines("\u05d0", [5, 5], (line, word) => upright(100)(line, 4 - word)),
  };
  for (const [name, layer] of Object.entries(layers)) {
    copyFileSync(join(folder, "page.djvu"), join(folder, `${name}.djvu`));
    const script = `select 1; remove-ant; set-txt\n(page 0 0 1748 2480 ${layer.join("\n")})\n.\n`;
    run("djvused", ["-s", `${name}.djvu`], script);
  }
}

/** The folder of real books, as `corpus/`, and the names of the books. */
export function corpus(): string[] {
  const path = process.env.DJVUKIT_CORPUS;
  if (!path) throw new Error("set DJVUKIT_CORPUS to a folder of DjVu files, some of them with text");
  symlinkSync(resolve(path), join(folder, "corpus"));
  return readdirSync(path)
    .flatMap((name) => (name.endsWith(".djvu") ? [`corpus/${name}`] : []))
    .sort();
}

cpSync("../../testdata", folder, { recursive: true });
writeFileSync(join(folder, "empty.djvu"), "");
writeFileSync(join(folder, "other.html"), "<!doctype html><title>Another page</title>");
makeLongBook();
makeDamagedBook();
makeIndirectBooks();
makeMarkupBook();
makeMixedBook();
makeTextBooks();
