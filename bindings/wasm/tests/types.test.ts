// Programs written against the released types must still compile.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";

/** Move it on after each release. */
const BASELINE = "ca2b752c00f532b55c93c3285182767d85e86670";
const WORK = "build/types";

/** Private fields would make the classes of two versions unlike, whatever they offer. */
function copyPublic(from: string, to: string, change = (text: string): string => text): void {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter((file) => file.endsWith(".d.ts"))) {
    const text = readFileSync(`${from}/${name}`, "utf8").replaceAll("#private;", "");
    writeFileSync(`${to}/${name}`, change(text));
  }
}

function emitBaseline(): void {
  rmSync(WORK, { recursive: true, force: true });
  mkdirSync(`${WORK}/source`, { recursive: true });
  if (spawnSync("git", ["cat-file", "-e", BASELINE]).status !== 0) execFileSync("git", ["fetch", "origin", BASELINE]);
  const archive = execFileSync("git", ["archive", BASELINE, "lib", "tsconfig.base.json"]);
  execFileSync("tar", ["-x", "-C", `${WORK}/source`], { input: archive });
  // No public type names the generated glue, so today's stands in for it.
  cpSync("lib/native", `${WORK}/source/lib/native`, { recursive: true });
  execFileSync("npx", ["tsc", "-p", `${WORK}/source/lib`, "--noCheck"]);
  copyPublic(`${WORK}/source/dist`, `${WORK}/old`);
}

/** Data goes both ways, and loses no field. A function takes all that it took, and gives no less. */
function program(): string {
  const types = [...readFileSync(`${WORK}/old/types.d.ts`, "utf8").matchAll(/^export (?:type|interface) (\w+)/gm)];
  assert(types.length > 20);
  const lines = types.flatMap(([, name]) => [
    `Fits<Old.${name}, New.${name}>`,
    `Fits<New.${name}, Old.${name}>`,
    `Fits<keyof Old.${name}, keyof New.${name}>`,
  ]);
  for (const name of ["Old", "Old.Document", "Old.Page"]
    .map((it) => `typeof ${it}`)
    .concat("Old.Document", "Old.Page", "Old.DjvuError")) {
    const other = name.replace("Old", "New");
    lines.push(`Fits<${other}, ${name}>`, `Fits<Arguments<${name}>, Arguments<Pick<${other}, keyof ${name}>>>`);
  }
  return `
    import type * as New from "./new/index.js";
    import type * as Old from "./old/index.js";
    type Fits<From extends To, To> = [From, To];
    type Arguments<T> = { [Key in keyof T]: T[Key] extends (...all: infer All) => unknown ? All : null };
    export type Checks = [\n${lines.join(",\n")}\n];`;
}

function errorsWith(change?: (text: string) => string): string {
  copyPublic("dist", `${WORK}/new`, change);
  writeFileSync(`${WORK}/check.ts`, program());
  const config = { extends: "../../tsconfig.base.json", compilerOptions: { noEmit: true }, files: ["check.ts"] };
  writeFileSync(`${WORK}/tsconfig.json`, JSON.stringify(config));
  const { status, stdout, stderr } = spawnSync("npx", ["tsc", "-p", WORK], { encoding: "utf8" });
  return status === 0 ? "" : `${status}: ${stdout}${stderr}`;
}

emitBaseline();

test("the types only grow", () => assert.equal(errorsWith(), ""));

test("the check notices a lost option, a lost method and a narrowed argument", () => {
  for (const [was, is] of [
    ["cacheBytes?: number;", ""],
    ["pageId(", "idOfPage("],
    ["resolveLink(target: string", 'resolveLink(target: "#1"'],
  ] as const) {
    assert.match(
      errorsWith((text) => text.replace(was, is)),
      /check\.ts.*error/,
      was,
    );
  }
});
