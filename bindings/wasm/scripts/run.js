import { spawnSync } from "node:child_process";

/** Runs a program, and ends this one if it fails. */
export function run(/** @type {string} */ command) {
  const { status } = spawnSync(command, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
