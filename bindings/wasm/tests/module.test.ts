// The module as a web page uses it, without a bundler.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import type * as Djvukit from "djvukit";
import type { Page } from "playwright-core";
import { djvukit, LONG_PAGES, read } from "./fixtures.js";
import { inTab, nativePixels, type Pixels, server } from "./harness.js";
import { MODES, Server } from "./server.js";

// The globals that `load` gives the page.
declare const lib: typeof Djvukit;
declare function pixelsOf(source: Djvukit.Source, index: number, view?: Djvukit.View): Promise<Pixels>;
declare function failureOf(call: () => unknown): Promise<string>;

async function load(tab: Page): Promise<void> {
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

function render(tab: Page, url: string, index: number, view: Djvukit.View = {}): Promise<Pixels> {
  return tab.evaluate((job) => pixelsOf(job.url, job.index, job.view), { url, index, view });
}

test("the module stays under 300 kB gzipped", (context) => {
  const files = readdirSync("dist", { recursive: true, encoding: "utf8" }).filter((name) => /\.(js|wasm)$/.test(name));
  const bytes = files.reduce((sum, name) => sum + gzipSync(readFileSync(`dist/${name}`), { level: 9 }).length, 0);
  context.diagnostic(`${bytes} bytes in ${files.length} files`);
  assert(bytes > 0 && bytes < 300_000, `${bytes} bytes`);
});

test("it works in Node.js", async () => {
  const { Document, init } = await import("djvukit");
  await assert.rejects(Document.open(read("sample.djvu")), /init\(\) takes its URL or its bytes/);
  await init(readFileSync(new URL(import.meta.resolve("djvukit/djvukit.wasm"))));
  const book = await Document.open(read("sample.djvu"));
  assert.equal((await (await book.page(2)).render({ width: 100 })).image.data.length, 100 * 142 * 4);
});

inTab("every kind of page has the native pixels", async (tab) => {
  await load(tab);
  const names = readdirSync("../../testdata").filter((name) => name.endsWith(".djvu"));
  assert(names.length > 10);
  for (const name of [...names, "indirect/index.djvu", "names/index.djvu"]) {
    const count = await tab.evaluate(async (url) => (await lib.Document.open(url)).pageCount, server.url(name));
    for (let index = 0; index < count; index++) {
      assert.deepEqual(await render(tab, server.url(name), index), nativePixels(name, index + 1), `${name} ${index}`);
    }
  }
});

inTab("every kind of view has the native pixels", async (tab) => {
  await load(tab);
  const views: [Djvukit.View, string][] = [
    [{ subsample: 3 }, "--subsample 3"],
    [{ dpi: 96 }, "--dpi 96"],
    [{ width: 500 }, "--width 500"],
    [{ height: 500, layer: "mask" }, "--height 500 --layer mask"],
    [{ fit: { width: 400, height: 400 }, rotate: 90 }, "--size 400x400 --rotate 90"],
    [{ stretch: { width: 300, height: 100 }, layer: "background" }, "--size 300x100 --stretch --layer background"],
    [{ dpi: 900, region: { left: 700, top: 1700, right: 1000, bottom: 1900 } }, "--dpi 900 --region 700,1700,300,200"],
  ];
  for (const [view, flags] of views) {
    const expected = nativePixels("sample.djvu", 3, ...flags.split(" "));
    assert.deepEqual(await render(tab, server.url("sample.djvu"), 2, view), expected, flags);
  }
});

inTab("every kind of server gives the same picture, from another origin too", async (tab) => {
  const other = new Server();
  await other.start();
  try {
    await load(tab);
    const expected = nativePixels("sample.djvu", 6, "--subsample", "4");
    for (const url of MODES.flatMap((mode) => [server.url("sample.djvu", mode), other.url("sample.djvu", mode)])) {
      assert.deepEqual(await render(tab, url, 5, { subsample: 4 }), expected, url);
    }
  } finally {
    other.stop();
  }
});

inTab("blobs, buffers and parts of buffers are sources", async (tab) => {
  await load(tab);
  const pictures = await tab.evaluate(async (url) => {
    const blob = await (await fetch(url)).blob();
    const padded = new Uint8Array(await new Blob(["pad", blob]).arrayBuffer());
    return Promise.all([blob, await blob.arrayBuffer(), padded.subarray(3)].map((source) => pixelsOf(source, 1)));
  }, server.url("book.djvu"));
  assert.deepEqual(pictures, Array(3).fill(nativePixels("book.djvu", 2)));
});

inTab("a page deep in a book costs only its own bytes", async (tab) => {
  await load(tab);
  await render(tab, server.url("long.djvu"), LONG_PAGES - 50, { width: 100 });
  assert(server.bytesSent < read("page.djvu").length + 3 * 32768, `${server.bytesSent} bytes`);
  assert(server.requests.length <= 4, `${server.requests.length} requests`);
});

inTab("text, outline, links and search are those of the native program", async (tab) => {
  await load(tab);
  const found = await tab.evaluate(async (url) => {
    const book = await lib.Document.open(url);
    const page = await book.page(4);
    const hits: Djvukit.Hit[] = [];
    for await (const hit of book.search("ΒΙΒΛΊΟ")) hits.push(hit);
    const mapping = page.mapping({ subsample: 2, rotate: 180 });
    return {
      facts: [book.kind, book.pageCount, page.id, page.label, page.size, page.dpi, book.resolveLink("#-1", 4)],
      title: (await book.metadata()).Title,
      text: await page.text(),
      outline: await book.outline(),
      annotations: await page.annotations(),
      hits,
      accents: [await page.search("cafe"), await page.search({ phrase: "cafe", ignoreAccents: true })],
      forms: [await page.search("cafe\u0301"), await page.search("ｌａｎｔｅｒｎ")].map((some) => some.length),
      corner: mapping.rectToView({ left: 0, top: 0, right: 20, bottom: 10 }),
    };
  }, server.url("sample.djvu"));

  assert.deepEqual(found.facts, ["bundled", 6, "chapter3.djvu", "3", { width: 1748, height: 2480 }, 300, 3]);
  assert.equal(found.title, "The Layered Page");
  assert.equal(found.text.plain.trim(), djvukit("text", "sample.djvu", "--pages", "5").toString().trim());
  const lines = djvukit("text", "sample.djvu", "--pages", "5", "--format", "words").toString().trim().split("\n");
  assert.deepEqual(
    found.text.words.map(({ text, bounds: { left, top, right, bottom } }) => [text, [left, top, right, bottom]]),
    lines.map((line) => JSON.parse(line)).map(({ text, box }) => [text, box]),
  );
  const { title, page } = found.outline.bookmarks[1]?.children[2] ?? {};
  assert.deepEqual([title, page], ["Words Beneath the Picture", 4]);
  const areas = found.annotations.areas.map((area) => [area.page, area.highlight]);
  assert.deepEqual(areas, [
    [null, "#FFD84D"],
    [1, null],
  ]);
  const matches = found.hits.map(({ page, context, range }) => [page, context.slice(range.start, range.end)]);
  assert.deepEqual(matches, [[4, "βιβλίο"]]);
  assert.deepEqual([found.accents[0]?.length, found.accents[1]?.length], [0, 1]);
  assert.deepEqual(found.forms, [1, 1]);
  assert.deepEqual(found.corner, { left: 864, top: 1235, right: 874, bottom: 1240 });
});

inTab("errors name their cause", async (tab) => {
  await load(tab);
  const failures = await tab.evaluate(async () => {
    const book = await lib.Document.open("damaged.djvu");
    const page = await book.page(0);
    const closed = await lib.Document.open("sample.djvu");
    closed.close();
    const renderWithin = async (limits: object) =>
      (await (await lib.Document.open("sample.djvu", { limits })).page(0)).render();
    const calls = [
      () => lib.Document.open("absent.djvu"),
      () => lib.Document.open("empty.djvu"),
      () => lib.Document.open("other.html"),
      () => book.page(1),
      () => book.page(3),
      () => book.page(-1),
      () => page.render({ width: 10.5 }),
      () => page.render({ width: 10, height: 10 }),
      () => page.render({ rotate: 45 }),
      () => page.render({ width: 30000 }),
      () => renderWithin({ pagePixels: 1000 }),
      () => renderWithin({ decodeBytes: 1000 }),
      () => renderWithin({ decodeWork: 1000 }),
      () => renderWithin({ decodeWork: 2 ** 40 }),
      () => renderWithin({ decodeWork: -1 }),
      () => page.render({}, { signal: AbortSignal.abort() }),
      () => closed.page(0),
      async () => (await lib.Document.open("incomplete/index.djvu")).page(1),
      () => page.render(),
    ];
    return Promise.all(calls.map(failureOf));
  });
  const expected = [
    /^Io: .*absent.djvu: the server answered 404/,
    /empty/,
    /^Unsupported: .*HTML/,
    /^Damaged: page 2: .*INFO/,
    /^InvalidInput: .*only 3 pages/,
    /^InvalidInput: index must be a whole number/,
    /^InvalidInput: width must be a whole number/,
    /^InvalidInput: .*not both width and height/,
    /^InvalidInput: .*multiple of 90/,
    /^LimitExceeded: /,
    /^LimitExceeded: .*page_pixels/,
    /^LimitExceeded: .*decode_bytes/,
    /^LimitExceeded: .*decode_work/,
    /^no failure/,
    /^InvalidInput: decodeWork must be a whole number/,
    /^AbortError/,
    /^InvalidInput: the document is closed/,
    /^Damaged: page 2: the file "p2.djvu" is missing/,
    /^no failure/,
  ];
  for (const [index, pattern] of expected.entries()) assert.match(failures[index] ?? "", pattern);
});

inTab("a file that changes on the server is not mixed with the old one", async (tab) => {
  await load(tab);
  const book = await tab.evaluateHandle(() => lib.Document.open("long.djvu"));
  server.lastModified = new Date();
  assert.match(await book.evaluate((it) => failureOf(() => it.page(100))), /^Io: .*changed while it was being read/);
});

inTab("aborting or closing ends a call that waits for bytes", async (tab) => {
  await load(tab);
  server.hold(100_000);
  const failures = await tab.evaluate(async () => {
    const book = await lib.Document.open("long.djvu");
    const waiting = failureOf(() => book.page(101));
    const aborted = await failureOf(() => book.page(100, { signal: AbortSignal.timeout(20) }));
    book.close();
    return [aborted.split(":")[0], await waiting];
  });
  assert.deepEqual(failures, ["TimeoutError", "InvalidInput: the document is closed"]);
});
