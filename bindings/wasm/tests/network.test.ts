// Servers that stall, fail and recover: first for the module, then for the viewer.

import assert from "node:assert/strict";
import type { OpenOptions } from "djvukit";
import type { JSHandle, Page } from "playwright-core";
import { LONG_PAGES, read } from "./fixtures.js";
import { assertExact, drawn, inTab, pageOf, server, view } from "./harness.js";
import { load, render } from "./module.js";
import { nativePixels } from "./pixels.js";
import type { Mode } from "./server.js";
import { becomes, eventually } from "./waiting.js";

type Book = JSHandle<Awaited<ReturnType<typeof lib.Document.open>>>;

async function open(
  tab: Page,
  name: string,
  options: Pick<OpenOptions, "timeout" | "retries" | "sourceBytes"> = {},
  mode?: Mode,
): Promise<Book> {
  await load(tab);
  const job = { url: server.url(name, mode), options };
  // On a busy machine a short timeout may strike already.
  const book = await eventually(() => tab.evaluateHandle((it) => lib.Document.open(it.url, it.options), job));
  server.reset();
  return book;
}

/** "no failure" if the page is drawn in full. */
function outcome(book: Book, index: number): Promise<string> {
  const draw = (it: Awaited<ReturnType<Book["jsonValue"]>>, page: number): Promise<string> =>
    failureOf(async () => {
      const { report } = await (await it.page(page)).render({ width: 50 });
      if (!report.isComplete) throw new Error(report.warnings[0]?.message);
    });
  return book.evaluate(draw, index);
}

inTab("a request that is unanswered, stalls or breaks off is made again, from where it was", async (tab) => {
  const book = await open(tab, "long.djvu", { timeout: 1000, retries: 5 });
  server.failNext("silence", { stallAfter: 10 }, { dropAfter: 10 });
  assert.equal(await outcome(book, 100), "no failure");
  const [first = 0, second, third] = server.log.map(({ range }) => Number(range?.match(/\d+/)));
  assert.deepEqual([second, third], [first, first + 10]);
  await becomes(() => server.silent, 0);
});

inTab("requests that are never answered fail in the end, and block no others", async (tab) => {
  const book = await open(tab, "long.djvu", { timeout: 1000, retries: 0 });
  server.fault = () => "silence";
  const failures = await Promise.all([20, 40, 60, 80, 100, 120, 140].map((index) => outcome(book, index)));
  for (const failure of failures) assert.match(failure, /^Io: .*the server sent nothing for 1 s/);
  server.fault = undefined;
  await eventually(async () => assert.equal(await outcome(book, 20), "no failure"));
});

inTab("tries are few, and further and further apart; Retry-After is obeyed", async (tab) => {
  const book = await open(tab, "long.djvu");
  const gaps = (): number[] => server.log.slice(1).map(({ time }, index) => time - (server.log[index]?.time ?? 0));
  server.fault = () => ({ status: 503 });
  assert.match(await outcome(book, 100), /^Io: .*answered 503/);
  assert.deepEqual(
    gaps().map((gap, index) => gap > 490 * 4 ** index),
    [true, true],
  );

  server.reset();
  server.failNext({ status: 429, retryAfter: "2" });
  assert.equal(await outcome(book, 100), "no failure");
  assert((gaps()[0] ?? 0) > 1990, `${gaps()}`);

  server.reset();
  server.failNext({ status: 503, retryAfter: new Date(Date.now() + 3_600_000).toUTCString() });
  for (const index of [120, 140]) assert.match(await outcome(book, index), /asks for a pause of \d+ minutes/);
  assert.equal(server.log.length, 1);
});

inTab("a passing 404 or web page is forgotten, for a page's file and for a shared one", async (tab) => {
  for (const fault of [{ status: 404 }, "html", "json"] as const) {
    for (const file of ["cover.djvu", "shapes.iff"]) {
      const book = await open(tab, "parts/index.djvu");
      server.fault = ({ name }) => (name.endsWith(file) ? fault : undefined);
      assert.match(await outcome(book, 0), new RegExp(`"${file}" is missing`));
      server.fault = undefined;
      assert.equal(await outcome(book, 0), "no failure");
    }
  }
  const book = await open(tab, "long.djvu");
  server.failNext("html");
  assert.match(await outcome(book, 100), /^Io: .*a web page in place of the document/);
  assert.equal(await outcome(book, 100), "no failure");
});

inTab("without ranges, a dropped connection costs one more download, however many calls wait", async (tab) => {
  for (const retries of [2, 0]) {
    await load(tab);
    server.reset();
    server.failNext({ dropAfter: 200_000 });
    server.hold(100_000);
    const book = await tab.evaluateHandle((job) => lib.Document.open(job.url, job), {
      url: server.url("long.djvu", "whole"),
      retries,
    });
    const drawAll = (): Promise<string[]> =>
      book.evaluate((it) =>
        Promise.all(Array.from({ length: 12 }, (_, step) => failureOf(() => it.page(80 + 10 * step)))),
      );
    const first = drawAll();
    await book.evaluate(() => {});
    server.release();
    assert.equal((await first).includes("no failure"), retries > 0);
    assert.deepEqual(new Set(await drawAll()), new Set(["no failure"]));
    assert.equal(server.log.length, 2);
  }
});

inTab("a range that does not tell the file's size is stored at its own offset", async (tab) => {
  await load(tab);
  const pixels = await render(tab, server.url("long.djvu", "starred"), 150, { width: 200 });
  assert.deepEqual(pixels, nativePixels("long.djvu", 151, "--width", "200"));
  assert(server.bytesSent < read("long.djvu").length / 10, `${server.bytesSent} bytes`);
});

inTab("a file that changes on the server is not mixed with the old one", async (tab) => {
  for (const change of [{ lastModified: new Date() }, { etag: '"2"' }]) {
    const book = await open(tab, "long.djvu");
    server.etag = `W/${server.etag.replace(/"$/, '-gzip"')}`;
    assert.equal(await outcome(book, 50), "no failure");
    server.etag = '"1"';
    Object.assign(server, change);
    assert.match(await outcome(book, 100), /^Io: .*changed while it was being read/);
  }
});

inTab("an index's query string is passed on to its pages", async (tab) => {
  await load(tab);
  server.fault = ({ query }) => (query === "?token=a%20b" ? undefined : { status: 403 });
  assert.deepEqual(await render(tab, server.url("indirect/index.djvu?token=a%20b"), 1), nativePixels("book.djvu", 2));
});

inTab("bytes beyond the budget are dropped, but only where they can be read again", async (tab) => {
  for (const [sourceBytes, mode, isReadAgain] of [
    [0, "ranges", true],
    [200_000, "ranges", true],
    [undefined, "ranges", false],
    [0, "whole", false],
  ] as const) {
    const book = await open(tab, "long.djvu", { sourceBytes }, mode);
    const pages = [20, 40, 60, 80, 100, 120, 140, 160, 180];
    assert.equal(await outcome(book, 10), "no failure");
    for (const failure of await Promise.all(pages.map((index) => outcome(book, index))))
      assert.equal(failure, "no failure");
    server.reset();
    assert.equal(await outcome(book, 10), "no failure");
    assert.equal(server.log.length > 0, isReadAgain, `${sourceBytes} bytes, ${mode}`);
  }
});

inTab("the viewer gets past requests that are never answered", async (tab) => {
  await view(tab, "long.djvu");
  server.fault = () => "silence";
  await tab.keyboard.press("End");
  await becomes(() => server.silent, 5);
  server.fault = undefined;
  await assertExact(tab, "long.djvu", LONG_PAGES);
});

inTab("one recovery mends all pages and thumbnails: by the button, on coming online, or in time", async (tab) => {
  await tab.clock.install();
  await view(tab, "long.djvu");
  const recoveries = [
    () => pageOf(tab, 50).getByRole("button", { name: "Try again" }).click(),
    () => tab.evaluate(() => dispatchEvent(new Event("online"))),
    () => tab.clock.runFor(60_000),
  ];
  // The viewer's own next try must not come first.
  await tab.clock.pauseAt(Date.now() + 60_000);
  for (const [round, recover] of recoveries.entries()) {
    server.fault = () => ({ status: 403 });
    await tab.evaluate((page) => location.assign(`#page=${page}`), 50 * (round + 1));
    await eventually(async () => {
      await tab.clock.runFor(50);
      assert((await tab.locator(".error").count()) >= 2 && (await tab.locator(".lost").count()) >= 6);
    });
    const failed = await tab.evaluateHandle(() => [
      ...document.querySelectorAll(":is(.page, .frame):has(.error, .lost)"),
    ]);
    server.fault = undefined;
    await recover();
    await tab.clock.runFor(200);
    await becomes(
      () =>
        failed.evaluate((parts) => parts.filter((it) => it.isConnected && it.matches(":has(.error, .lost)")).length),
      0,
    );
    await drawn(tab, 50 * (round + 1));
  }
});

inTab("a page whose file the server did not find can be tried again", async (tab) => {
  server.fault = ({ name }) => (name.endsWith("p2.djvu") ? { status: 404 } : undefined);
  await view(tab, "indirect/index.djvu");
  await pageOf(tab, 2).getByText("is missing").waitFor();
  server.fault = undefined;
  await pageOf(tab, 2).getByRole("button", { name: "Try again" }).click();
  await assertExact(tab, "book.djvu", 2);
});

inTab("opening shows its progress, and a book that was given up replaces nothing", async (tab) => {
  await view(tab, "sample.djvu");
  const waysOut = [
    () => tab.locator("#cancel-opening").click(),
    () => tab.locator("#close-opener").click(),
    () => tab.keyboard.press("Escape"),
  ];
  for (const leave of waysOut) {
    server.hold(100);
    if (!(await tab.locator("#opener").isVisible())) await tab.keyboard.press("o");
    await tab.locator("#url").fill(server.url("long.djvu", "whole"));
    await tab.locator("#url").press("Enter");
    await tab.getByText("Opening… 1 kB received").waitFor();
    await becomes(() => tab.workers().length, 2);
    await leave();
    await becomes(() => tab.workers().length, 1);
    server.release();
  }
  assert.equal(await tab.title(), "The Layered Page");
});

inTab("a search says at once that it cannot read all pages, and can be repeated", async (tab) => {
  await view(tab, "long.djvu");
  const quarter = Math.round(read("long.djvu").length / 4);
  server.fault = ({ range }) => (Math.floor(Number(range?.match(/\d+/)) / quarter) === 1 ? { status: 403 } : undefined);
  server.hold(2 * quarter);
  await tab.keyboard.press("s");
  await tab.locator("#query").fill("Ink and Paper");
  await tab.getByText(/^\d+ of the pages could not be searched/).waitFor();
  assert.match(await tab.locator("#hit-count").innerText(), /^1 of \d+…$/);
  server.release();
  await eventually(async () => assert.match(await tab.locator("#hit-count").innerText(), /^1 of \d+\+$/));
  server.fault = undefined;
  await tab.locator("#search-again").click();
  await eventually(async () => assert.match(await tab.locator("#hit-count").innerText(), /^1 of \d+00$/));
  assert(await tab.locator("#search-remark").isHidden());
});

inTab("a search says that a book has no text", async (tab) => {
  await view(tab, "photo.djvu");
  await tab.locator("#query").fill("word");
  await tab.getByText("This document has no text to search").waitFor();
  await view(tab, "sample.djvu");
  await tab.locator("#query").fill("no such words");
  await becomes(() => tab.locator("#hit-count").innerText(), "No hits");
});
