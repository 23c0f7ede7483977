// The boundary with WebAssembly: loading it, checking numbers on the way in and errors on the way out.

import { DjvuError } from "./error.js";
import load from "./native/djvukit.js";
import type { ErrorKind } from "./types.js";

/** @internal */
export interface MissingRange {
  /** `null` for the file that was opened. */
  file: string | null;
  start: number;
  end: number;
}

/** @internal */
export class NeedsData {
  constructor(readonly missing: MissingRange[]) {}
}

interface Failure {
  kind: ErrorKind | "NeedsData";
  message: string;
  page?: number | null;
  chunk?: string | null;
  missing: MissingRange[];
}

let loading: Promise<unknown> | undefined;

/** Loads the WebAssembly file. `Document.open` does so itself, from beside this module, unless this came first. */
export async function init(wasm?: string | URL | Response | BufferSource | WebAssembly.Module): Promise<void> {
  loading ??= load(wasm === undefined ? undefined : { module_or_path: wasm }).catch((error: unknown) => {
    loading = undefined;
    throw new DjvuError("Io", `djvukit_bg.wasm cannot be loaded; init() takes its URL or its bytes (${error})`);
  });
  await loading;
}

/** @internal */
export function callCore<T>(call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    if (thrown instanceof WebAssembly.RuntimeError) {
      throw new DjvuError("LimitExceeded", `the decoder stopped, probably for want of memory (${thrown.message})`);
    }
    if (typeof thrown !== "string") throw thrown;
    const { kind, message, page, chunk, missing }: Failure = JSON.parse(thrown);
    throw kind === "NeedsData" ? new NeedsData(missing) : new DjvuError(kind, message, page, chunk);
  }
}

const LARGEST = 2 ** 31 - 1;

/**
 * WebAssembly would round and wrap any other number in silence.
 * @internal
 */
export function whole(name: string, value: unknown, least = 0, most = LARGEST): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new DjvuError("InvalidInput", `${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

/**
 * For a number that crosses as a float, and so may pass 32 bits.
 * @internal
 */
export function amount(name: string, value: unknown): number {
  return whole(name, value, 0, Number.MAX_SAFE_INTEGER);
}

/** @internal */
export function signed(name: string, value: unknown): number {
  return whole(name, value, -LARGEST);
}
