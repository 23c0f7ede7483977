// Handing a document to the module that converts it.

import { unlessAborted } from "./abort.js";
import { DjvuError } from "./error.js";
import type { Converted, PdfOptions } from "./types.js";

export interface Order {
  first: Blob;
  others: Map<string, Blob>;
  limits: Float64Array;
  pages: Uint32Array;
  layer: string;
  quality: number | undefined;
  wasm: Exclude<PdfOptions["wasm"], URL>;
}

export type Outcome = Converted | { error: Pick<DjvuError, "kind" | "message" | "page" | "chunk"> };
export type Reply = "page" | Outcome;

export async function convert(order: Order, signal: AbortSignal, onPage: () => void): Promise<Converted> {
  const outcome = (await inWorker(order, signal, onPage)) ?? (await inThisThread(order, signal, onPage));
  signal.throwIfAborted();
  if ("error" in outcome) {
    const { kind, message, page, chunk } = outcome.error;
    throw new DjvuError(kind, message, page, chunk);
  }
  return { ...outcome, failures: outcome.failures.map(({ message, page, chunk }) => ({ message, page, chunk })) };
}

/** `undefined` if no worker can be started: in Node.js, or where the module comes from another origin. */
async function inWorker(order: Order, signal: AbortSignal, onPage: () => void): Promise<Outcome | undefined> {
  let worker: Worker;
  try {
    worker = new Worker(new URL("./pdf.js", import.meta.url), { type: "module", name: "djvukit-pdf" });
  } catch {
    return undefined;
  }
  const outcome = new Promise<Outcome | undefined>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<Reply>) => (data === "page" ? onPage() : resolve(data));
    worker.onerror = (event) => {
      event.preventDefault();
      resolve(undefined);
    };
    worker.postMessage(order);
  });
  return unlessAborted(outcome, signal).finally(() => {
    worker.onmessage = null;
    worker.terminate();
  });
}

async function inThisThread(order: Order, signal: AbortSignal, onPage: () => void): Promise<Outcome> {
  const module = await import("./pdf.js").catch((error: unknown) => {
    throw new DjvuError("Io", `the converter cannot be loaded (${error})`);
  });
  // An exception must not unwind through the module, whose memory would not be freed.
  const thrown: unknown[] = [];
  const outcome = await module.convert(order, () => {
    try {
      onPage();
    } catch (error) {
      thrown.push(error);
    }
    return thrown.length === 0 && !signal.aborted;
  });
  if (thrown.length > 0) throw thrown[0];
  return outcome;
}
