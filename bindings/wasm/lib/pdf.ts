// The module that converts to PDF. It runs as a worker, or is imported where there can be none.

import { callCore } from "./core.js";
import { DjvuError } from "./error.js";
import load, * as native from "./native/djvukit_pdf.js";
import { bytesOf } from "./origin.js";
import type { Order, Outcome, Reply } from "./pdf-client.js";
import { Store } from "./store.js";

/** `advance` is called after each page, and returns whether to go on. */
export async function convert(order: Order, advance: () => boolean): Promise<Outcome> {
  try {
    await load(order.wasm === undefined ? undefined : { module_or_path: order.wasm }).catch((error: unknown) => {
      throw new DjvuError(
        "Io",
        `djvukit_pdf_bg.wasm cannot be loaded; the option wasm takes its URL or its bytes (${error})`,
      );
    });
    const first = Store.of(await bytesOf(order.first));
    const others = new Map<string, Store>();
    for (const [name, blob] of order.others) others.set(name, Store.of(await bytesOf(blob)));
    const folder = { find: (name: string) => others.get(name), lacks: () => true };
    const parts: Blob[] = [];
    const output = { append: (bytes: Uint8Array<ArrayBuffer>) => parts.push(new Blob([bytes])), advance };
    const report = callCore(() =>
      native.convert(first, folder, order.limits, order.pages, order.layer, order.quality, output),
    );
    return { ...JSON.parse(report), pdf: new Blob(parts, { type: "application/pdf" }) };
  } catch (error) {
    // Neither a message nor another bundle would keep the class of an error.
    const { kind, message, page, chunk } = error instanceof DjvuError ? error : new DjvuError("Io", `${error}`);
    return { error: { kind, message, page, chunk } };
  }
}

if (Reflect.get(globalThis, "name") === "djvukit-pdf") {
  const send = (reply: Reply): void => self.postMessage(reply);
  const advance = (): boolean => {
    send("page");
    return true;
  };
  self.onmessage = async ({ data }: MessageEvent<Order>) => send(await convert(data, advance));
}
