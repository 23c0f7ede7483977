// Tests wait for conditions, so that they pass on a machine of any speed.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

export const PATIENCE_MILLISECONDS = 60_000;

/** Repeats `check` until it no longer throws. */
export async function eventually<T>(check: () => Promise<T>): Promise<T> {
  for (const deadline = Date.now() + PATIENCE_MILLISECONDS; ; await setTimeout(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export function becomes<T>(read: () => Promise<T> | T, expected: T): Promise<void> {
  return eventually(async () => assert.deepEqual(await read(), expected));
}
