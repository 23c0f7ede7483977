// How documents reach the viewer, and what it does with bad ones.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { folder, LONG_PAGES, MARKUP, read } from "./fixtures.js";
import { assertExact, boxOf, drawn, inTab, isAtPage, PHONE, pageOf, server, view } from "./harness.js";
import { becomes, eventually } from "./waiting.js";

const viewer = (): string => `${server.origin}/site/`;

inTab("the picker opens a file, in a worker, and then another", async (tab) => {
  await tab.goto(viewer());
  const chooser = tab.waitForEvent("filechooser");
  await tab.getByRole("button", { name: "Choose a file" }).click();
  await (await chooser).setFiles(join(folder, "sample.djvu"));
  await assertExact(tab, "sample.djvu", 1);
  await becomes(() => tab.title(), "The Layered Page");

  await tab.keyboard.press("End");
  await tab.locator("#files").setInputFiles(join(folder, "photo.djvu"));
  await becomes(() => tab.title(), "photo.djvu");
  await assertExact(tab, "photo.djvu", 1);
  assert.equal(await tab.locator(".page").count(), 1);
  await becomes(() => tab.workers().length, 1);
});

inTab("a dropped file opens, and so does the folder of an indirect document", async (tab) => {
  await tab.goto(viewer());
  const session = await tab.context().newCDPSession(tab);
  for (const [name, book] of [
    ["photo.djvu", "photo.djvu"],
    ["indirect", "book.djvu"],
  ] as const) {
    const data = { items: [], files: [join(folder, name)], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"] as const) {
      await session.send("Input.dispatchDragEvent", { type, x: 100, y: 100, data });
    }
    await eventually(async () => assert.equal(await tab.locator(".thumbnail").count(), name === book ? 1 : 3));
    await assertExact(tab, book, 1);
  }
});

inTab("a typed address opens, at its page, and survives a reload", async (tab) => {
  await tab.goto(viewer());
  await tab.locator("#url").fill(`${server.url("sample.djvu")}#page=4`);
  await tab.keyboard.press("Enter");
  await assertExact(tab, "sample.djvu", 4);
  await tab.reload();
  await assertExact(tab, "sample.djvu", 4);
});

inTab("an indirect document opens by URL, a file at a time, or from all its files", async (tab) => {
  await view(tab, "indirect/index.djvu", 3);
  await assertExact(tab, "book.djvu", 3);
  assert.equal(new Set(server.requests).size, server.requests.length, `${server.requests}`);

  await tab.goto(viewer());
  await tab.locator("#files").setInputFiles(join(folder, "indirect/index.djvu"));
  await tab.getByText("choose all its files together").waitFor();
  const files = readdirSync(join(folder, "indirect")).map((name) => join(folder, "indirect", name));
  await tab.locator("#files").setInputFiles(files.reverse());
  await assertExact(tab, "book.djvu", 2);
});

inTab("with ranges, a page shows before a tenth of the book has come", async (tab) => {
  await view(tab, "long.djvu", 140);
  await assertExact(tab, "long.djvu", 140);
  assert(server.bytesSent < read("long.djvu").length / 10, `${server.bytesSent} bytes`);
});

for (const mode of ["whole", "chunked"] as const) {
  inTab(`without ranges (${mode}), the first page shows while the rest is coming`, async (tab) => {
    server.hold(200_000);
    await view(tab, "long.djvu", 1, mode);
    await tab.keyboard.press("End");
    await pageOf(tab, LONG_PAGES).locator('[aria-busy="true"]').waitFor();
    server.release();
    await assertExact(tab, "long.djvu", LONG_PAGES);
    assert.equal(server.requests.length, 1 + server.cutOff);
  });
}

inTab("a page shows coarsely while it is arriving", async (tab) => {
  server.hold(read("page.djvu").lastIndexOf("BG44") + 20);
  await tab.goto(`${viewer()}?url=${server.url("page.djvu")}`);
  await pageOf(tab, 1).locator('[aria-busy="true"] canvas').waitFor();
  server.release();
  await assertExact(tab, "page.djvu", 1);
});

inTab("a bad page shows its error in place, and the others still read", async (tab) => {
  for (const [name, cause] of [
    ["damaged.djvu", /no INFO chunk/],
    ["incomplete/index.djvu", /"p2.djvu" is missing/],
  ] as const) {
    await view(tab, name);
    assert.match(await pageOf(tab, 2).locator(".error").innerText(), cause);
    await tab.keyboard.press("End");
    await assertExact(tab, "book.djvu", 3);
    await tab.locator("#query").fill("no such words");
    await tab.getByText("1 of the pages could not be searched.").waitFor();
  }
});

inTab("a page that is cut short shows what there is, with a warning", async (tab) => {
  await view(tab, "cut.djvu");
  assert.match(await tab.locator(".warning").innerText(), /truncated/);
  assert.match(await tab.locator("#notice").innerText(), /truncated/);
});

inTab("what cannot be opened says why, and the open document stays", async (tab) => {
  await view(tab, "sample.djvu", 2);
  await tab.keyboard.press("o");
  for (const [address, cause] of [
    [server.url("absent.djvu"), "404"],
    [server.url("other.html"), "HTML"],
    ["javascript:alert(1)", "must begin with http"],
  ] as const) {
    await tab.locator("#url").fill(address);
    await tab.locator("#url").press("Enter");
    await tab.locator("#status", { hasText: cause }).waitFor();
  }
  await tab.keyboard.press("Escape");
  await tab.locator("#opener").waitFor({ state: "hidden" });
  await tab.keyboard.press("j");
  await isAtPage(tab, 3);
  await drawn(tab, 3);
});

inTab("a document's text stays text, and its links run no script", async (tab) => {
  await view(tab, "markup.djvu");
  await tab.locator("#query").fill("onerror");
  for (const selector of [
    "#title",
    "#outline a",
    ".thumbnail small",
    ".text",
    ".note",
    ".areas title",
    ".result span",
  ]) {
    await becomes(() => tab.locator(selector).first().textContent(), MARKUP);
  }
  assert.equal(await tab.locator("#reader img").count(), 0);
  assert.equal(await tab.locator("#outline a").getAttribute("href"), null);

  const link = pageOf(tab, 1).locator(".areas a");
  assert.equal(await link.count(), 1);
  const opened = tab.context().waitForEvent("page");
  await link.click();
  await (await opened).waitForURL(server.url("other.html"));
  assert.equal(await (await opened).evaluate(() => window.opener), null);
});

inTab(
  "the start card scrolls on a small screen, and an error begins with its cause",
  async (tab) => {
    await tab.goto(`${viewer()}?url=${encodeURIComponent(server.url(`${"%D0%BA".repeat(60)}.djvu`))}`);
    await becomes(
      () => tab.locator("#status").innerText(),
      "The document cannot be opened. The server answered 404 Not Found.",
    );
    for (const part of [tab.getByText("Try the sample book"), tab.locator("#opener img")]) {
      await part.scrollIntoViewIfNeeded();
      const { y, height } = await boxOf(part);
      assert(y >= 0 && y + height <= 320, `${part} is at ${y}`);
    }
  },
  { ...PHONE, viewport: { width: 568, height: 320 } },
);
