// The reader's place survives zooming, turning, searching, reloading and going back.

import assert from "node:assert/strict";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { folder, MIXED_PAGES } from "./fixtures.js";
import {
  assertNear,
  assertSteadyZoom,
  boxOf,
  centerOf,
  choose,
  drawn,
  inTab,
  isAtPage,
  pageOf,
  scrollTop,
  server,
  view,
  word,
} from "./harness.js";
import { becomes, eventually } from "./waiting.js";

async function scrollBy(tab: Page, pixels: number): Promise<void> {
  await tab.locator("#scroller").evaluate((element, top) => element.scrollBy(0, top), pixels);
}

/** The page comes to lie where `box` was. */
async function returnsTo(tab: Page, number: number, box: { x: number; y: number; width: number }): Promise<void> {
  await drawn(tab, number);
  await eventually(async () => {
    const { x, y, width } = await boxOf(pageOf(tab, number));
    assertNear([x, y], [box.x, box.y], 1.5);
    assert.equal(Math.round(width), Math.round(box.width));
  });
  await isAtPage(tab, number);
}

inTab("the wheel zooms about the pointer, though the page begins narrower or shorter than the window", async (tab) => {
  for (const [name, page, share] of [
    ["sample.djvu", 3, [0.04, 0.3]],
    ["page.djvu", 1, [0.97, 0.5]],
    ["photo.djvu", 1, [0.5, 0.95]],
  ] as const) {
    await view(tab, name, page);
    await tab.locator("#zoom").selectOption(name === "sample.djvu" ? "auto" : "0.5");
    await assertSteadyZoom(tab, page, [...share]);
  }
});

inTab("a search begins at the page being read, however many hits lie before it", async (tab) => {
  await view(tab, "long.djvu", 144);
  const before = await scrollTop(tab);
  await tab.locator("#query").fill("t");
  await becomes(() => tab.locator("#hit-count").innerText(), "1 of 2000+");
  await pageOf(tab, 144).locator(".hit.current").waitFor();
  assert(Math.abs((await scrollTop(tab)) - before) < 400);
});

inTab("Esc returns from where typing led, and Back from a chosen hit", async (tab) => {
  await view(tab, "sample.djvu", 3);
  await scrollBy(tab, 222);
  const box = await boxOf(pageOf(tab, 3));
  await tab.locator("#query").fill("lantern");
  await isAtPage(tab, 5);
  await tab.keyboard.press("Escape");
  await returnsTo(tab, 3, box);

  await tab.locator("#query").fill("lantern");
  await isAtPage(tab, 5);
  await tab.keyboard.press("Enter");
  await tab.keyboard.press("Escape");
  await becomes(() => tab.locator(".hit").count(), 0);
  assert.equal(await tab.locator("#page").inputValue(), "3");
  await tab.evaluate(() => history.back());
  await returnsTo(tab, 3, box);
});

inTab("a reload keeps the zoom, the rotation and the very place", async (tab) => {
  await view(tab, "mixed.djvu");
  await tab.evaluate(() => location.assign("#page=7"));
  await drawn(tab, 7);
  await tab.locator("#zoom").selectOption("2");
  await tab.keyboard.press("r");
  await drawn(tab, 7);
  // The window's top edge is on the page before.
  await scrollBy(tab, (await boxOf(pageOf(tab, 7))).y - 250);
  await drawn(tab, 6);
  const box = await boxOf(pageOf(tab, 7));
  await tab.reload();
  await returnsTo(tab, 7, box);
  assert.equal(await tab.locator("#zoom").inputValue(), "2");

  const reloadAtOnce = (scroller: Element): void => {
    scroller.scrollBy(0, 100);
    location.reload();
  };
  await Promise.all([tab.waitForEvent("load"), tab.locator("#scroller").evaluate(reloadAtOnce)]);
  await returnsTo(tab, 7, { ...box, y: box.y - 100 });
});

inTab("a book opens where it was left, unless the link names a page", async (tab) => {
  await view(tab, "sample.djvu", 4);
  await tab.keyboard.press("w");
  await scrollBy(tab, 300);
  const box = await boxOf(pageOf(tab, 4));
  await view(tab, "book.djvu");
  assert.equal(await tab.locator("#zoom").inputValue(), "auto");
  await tab.goto(`${server.origin}/site/?url=${server.url("sample.djvu")}`);
  await returnsTo(tab, 4, box);

  await tab.goto(server.url("other.html"));
  await view(tab, "sample.djvu", 2);
  await tab.goto(server.url("other.html"));
  const junk = [null, 7, { book: server.url("sample.djvu"), look: { zoom: "huge" }, anchor: {} }];
  await tab.evaluate((visits) => localStorage.setItem("djvukit-visits", visits), JSON.stringify(junk));
  await tab.goto(`${server.origin}/site/?url=${server.url("sample.djvu")}`);
  await drawn(tab, 1);
});

inTab("rotating keeps what is in the middle of the window", async (tab) => {
  await view(tab, "sample.djvu", 5);
  await tab.locator("#zoom").selectOption("4");
  await word(tab, 5, "lantern,").evaluate((it) => it.scrollIntoView({ block: "center", inline: "center" }));
  const middle = await centerOf(word(tab, 5, "lantern,"));
  for (let turn = 0; turn < 4; turn++) {
    await tab.keyboard.press("r");
    assertNear(await centerOf(word(tab, 5, "lantern,")), middle, turn === 3 ? 1.5 : 10);
  }
});

inTab("after a landscape page, the last page is the last", async (tab) => {
  await view(tab, "mixed.djvu");
  await tab.locator("#zoom").selectOption("1");
  await tab.keyboard.press("End");
  await drawn(tab, MIXED_PAGES);
  await drawn(tab, MIXED_PAGES - 1);
  await isAtPage(tab, MIXED_PAGES);
  assert.equal(Math.round((await boxOf(pageOf(tab, MIXED_PAGES))).y), 48 + 16);
});

inTab("Back after a second local file returns to the first, at its own page", async (tab) => {
  await tab.goto(`${server.origin}/site/`);
  await tab.locator("#files").setInputFiles(join(folder, "sample.djvu"));
  await drawn(tab, 1);
  await tab.keyboard.press("End");
  await isAtPage(tab, 6);
  await tab.locator("#files").setInputFiles(join(folder, "mixed.djvu"));
  await becomes(() => tab.title(), "mixed.djvu");
  await isAtPage(tab, 1);
  await tab.evaluate(() => history.back());
  await becomes(() => tab.title(), "The Layered Page");
  await drawn(tab, 6);
  await tab.evaluate(() => history.forward());
  await becomes(() => tab.title(), "mixed.djvu");
  await drawn(tab, 1);
});

inTab("a link that failed leads to its page at the second try", async (tab) => {
  server.fault = () => ({ status: 403 });
  await tab.goto(`${server.origin}/site/?url=${server.url("long.djvu")}#page=40`);
  await tab.getByText("answered 403").waitFor();
  server.fault = undefined;
  await tab.locator("#address button").click();
  await drawn(tab, 40);
  await isAtPage(tab, 40);
});

inTab("after the mouse has worked a control, the keys move the pages", async (tab) => {
  await view(tab, "long.djvu", 5);
  const uses = {
    "a button": () => tab.locator("#zoom-in").click(),
    "a tab": () => tab.getByRole("tab", { name: "Pages" }).click(),
    "the title": () => tab.locator("#title").click(),
    "the tools": () => choose(tab, "Single pages"),
    "a choice of zoom": () =>
      tab
        .locator("#zoom")
        .focus()
        .then(() => tab.locator("#zoom").selectOption("2")),
    "the zoom menu, left as it was": () => tab.locator("#zoom").focus(),
  };
  for (const [name, use] of Object.entries(uses)) {
    for (const key of ["Space", "ArrowDown"]) {
      await use();
      const [zoom, top] = [await tab.locator("#zoom").inputValue(), await scrollTop(tab)];
      await tab.keyboard.press(key);
      await eventually(async () => assert((await scrollTop(tab)) > top, `${key} after ${name}`));
      assert.equal(await tab.locator("#zoom").inputValue(), zoom, `${key} after ${name}`);
    }
  }
  await tab.locator("#zoom").focus();
  await tab.keyboard.press("Tab");
  await tab.keyboard.press("Space");
  assert.equal(await tab.evaluate(() => document.activeElement?.id), "zoom-in");
});

inTab("of the outline's entries on one page, the one clicked or else the first is lit", async (tab) => {
  await view(tab, "mixed.djvu", 3);
  const lit = (): Promise<string> => tab.locator("#outline [aria-current] bdi").innerText();
  await becomes(lit, "Chapter");
  await tab.locator("#outline").getByText("End").click();
  await tab.locator("#outline").getByText("Section", { exact: true }).click();
  await becomes(lit, "Section");
  await tab.locator("#outline").getByText("Chapter").click();
  await becomes(lit, "Chapter");
  await tab.keyboard.press("j");
  await becomes(lit, "Other section");
});
