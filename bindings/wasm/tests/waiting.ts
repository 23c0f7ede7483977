// Tests wait for conditions, so that they pass on a machine of any speed.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

export const PATIENCE_MILLISECONDS = 120_000;

/** Repeats `check` until it no longer throws, more and more seldom, so as not to slow a busy machine further. */
export async function eventually<T>(check: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (let pause = 20; ; pause = Math.min(1.5 * pause, 300)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await setTimeout(pause);
  }
}

export function becomes<T>(read: () => Promise<T> | T, expected: T): Promise<void> {
  return eventually(async () => assert.deepEqual(await read(), expected));
}
