// The module in a web page, without a bundler.

import type * as Djvukit from "djvukit";
import type { Page } from "playwright-core";
import { server } from "./harness.js";
import type { Pixels } from "./pixels.js";

// The globals that `load` gives the page.
declare global {
  const lib: typeof Djvukit;
  function pixelsOf(source: Djvukit.Source, index: number, view?: Djvukit.View): Promise<Pixels>;
  function failureOf(call: () => unknown): Promise<string>;
}

export async function load(tab: Page): Promise<void> {
  await tab.goto(server.url("other.html"));
  await tab.evaluate(async (url) => {
    const module: typeof Djvukit = await import(url);
    Object.assign(globalThis, {
      lib: module,
      async pixelsOf(source: Djvukit.Source, index: number, view?: Djvukit.View): Promise<Pixels> {
        const book = await module.Document.open(source);
        const { image } = await (await book.page(index)).render(view);
        book.close();
        const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", image.data));
        const hash = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
        return { width: image.width, height: image.height, hash };
      },
      failureOf: (call: () => unknown) =>
        Promise.resolve()
          .then(call)
          .then(
            () => "no failure",
            (error) => `${error.kind ?? error.name}: ${error.message}`,
          ),
    });
  }, `${server.origin}/dist/index.js`);
}

export function render(tab: Page, url: string, index: number, view: Djvukit.View = {}): Promise<Pixels> {
  return tab.evaluate((job) => pixelsOf(job.url, job.index, job.view), { url, index, view });
}
