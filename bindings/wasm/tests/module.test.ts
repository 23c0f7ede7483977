// The module as a web page uses it, without a bundler.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import type * as Djvukit from "djvukit";
import { djvukit, folder, LONG_PAGES, read } from "./fixtures.js";
import { inTab, server } from "./harness.js";
import { load, render } from "./module.js";
import { assertNativePdf } from "./pdf.js";
import { nativePixels } from "./pixels.js";
import { MODES, Server } from "./server.js";

test("the module stays under 400 kB gzipped, without the converter", (context) => {
  const sizeOf = (...names: string[]): number =>
    names.reduce((sum, name) => sum + gzipSync(readFileSync(`dist/${name}`), { level: 9 }).length, 0);
  const bytes = sizeOf("index.js", "djvukit_bg.wasm");
  context.diagnostic(`${bytes} bytes, and ${sizeOf("pdf.js", "djvukit_pdf_bg.wasm")} for the converter`);
  assert(bytes < 400_000, `${bytes} bytes`);
});

test("it works in Node.js", async () => {
  const { Document, init } = await import("djvukit");
  await assert.rejects(Document.open(read("sample.djvu")), /init\(\) takes its URL or its bytes/);
  await init(readFileSync(new URL(import.meta.resolve("djvukit/djvukit.wasm"))));
  const book = await Document.open(read("sample.djvu"));
  assert.equal((await (await book.page(2)).render({ width: 100 })).image.data.length, 100 * 142 * 4);

  await assert.rejects(book.toPdf(), /the option wasm takes its URL or its bytes/);
  const wasm = readFileSync(new URL(import.meta.resolve("djvukit/djvukit_pdf.wasm")));
  const { pdf } = await book.toPdf({ wasm, pages: [4, 1], quality: 40 });
  assertNativePdf(new Uint8Array(await pdf.arrayBuffer()), "sample.djvu", "--pages", "5,2", "--quality", "40");
  const black = await book.toPdf({ wasm, pages: [2], layer: "black" });
  assertNativePdf(new Uint8Array(await black.pdf.arrayBuffer()), "sample.djvu", "--pages", "3", "--layer", "black");
  const controller = new AbortController();
  const pagesDone: number[] = [];
  const onProgress = ({ stage, done }: Djvukit.PdfProgress): void => {
    if (stage === "converting" && pagesDone.push(done) === 2) controller.abort();
  };
  await assert.rejects(book.toPdf({ wasm, onProgress, signal: controller.signal }), { name: "AbortError" });
  assert.deepEqual(pagesDone, [0, 1]);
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

inTab("a file of unknown length that turns out to be cut short is drawn as far as it goes", async (tab) => {
  await load(tab);
  const reports = await tab.evaluate(
    (urls) =>
      Promise.all(urls.map(async (url) => (await (await (await lib.Document.open(url)).page(0)).render()).report)),
    [server.url("cut.djvu"), server.url("cut.djvu", "chunked")],
  );
  assert.equal(reports[0]?.isComplete, false);
  assert.deepEqual(reports[1], reports[0]);
});

inTab("a search may begin at any page, and goes round", async (tab) => {
  await load(tab);
  const [plain, round] = await tab.evaluate(async () => {
    const book = await lib.Document.open("sample.djvu");
    const pagesFrom = async (from: number): Promise<number[]> => {
      const pages = [];
      for await (const hit of book.search("the", { from })) pages.push(hit.page);
      return [...new Set(pages)];
    };
    return Promise.all([pagesFrom(0), pagesFrom(4)]);
  });
  assert.deepEqual(
    [plain, round],
    [
      [0, 1, 2, 3, 4, 5],
      [4, 5, 0, 1, 2, 3],
    ],
  );
});

inTab("files are handed out as they are stored", async (tab) => {
  await load(tab);
  const filesOf = (url: string) =>
    tab.evaluate(async (source) => {
      const files = await (await lib.Document.open(source, { sourceBytes: 0 })).files();
      const digestOf = async (file: File) => [
        ...new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer())),
      ];
      return Object.fromEntries(await Promise.all(files.map(async (file) => [file.name, await digestOf(file)])));
    }, url);
  const digestOf = (name: string): number[] => [...createHash("sha256").update(read(name)).digest()];
  for (const mode of ["ranges", "chunked"] as const) {
    assert.deepEqual(await filesOf(server.url("long.djvu", mode)), { "long.djvu": digestOf("long.djvu") });
  }
  for (const name of ["names", "incomplete"]) {
    const stored = readdirSync(join(folder, name)).map((file) => [file, digestOf(`${name}/${file}`)]);
    assert.deepEqual(await filesOf(server.url(`${name}/index.djvu`)), Object.fromEntries(stored));
  }
});

inTab("a PDF is made in a worker, or without one from another origin, and reports lost pages", async (tab) => {
  const other = new Server();
  await other.start();
  try {
    await load(tab);
    let workers = 0;
    tab.on("worker", () => workers++);
    for (const origin of [server.origin, other.origin]) {
      const result = await tab.evaluate(async (url) => {
        const { Document }: typeof Djvukit = await import(url);
        const steps: string[] = [];
        const onProgress = ({ stage, done, total }: Djvukit.PdfProgress): void =>
          void steps.push(`${stage} ${done}/${total}`);
        const { pdf, failures } = await (await Document.open("incomplete/index.djvu")).toPdf({ onProgress });
        return {
          start: await pdf.slice(0, 5).text(),
          pages: failures.map(({ page }) => page),
          last: steps.at(-1),
          reads: steps[0]?.startsWith("reading"),
        };
      }, `${origin}/dist/index.js`);
      assert.deepEqual(result, { start: "%PDF-", pages: [1], last: "converting 3/3", reads: true });
    }
    assert.equal(workers, 1);
  } finally {
    other.stop();
  }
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
