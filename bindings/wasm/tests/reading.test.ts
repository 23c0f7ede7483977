// Moving about in a document.

import assert from "node:assert/strict";
import { djvukit, LONG_PAGES } from "./fixtures.js";
import {
  assertExact,
  assertNear,
  boxOf,
  canvasPixels,
  centerOf,
  drawn,
  inTab,
  isAtPage,
  PHONE,
  pageOf,
  scrollTop,
  view,
  word,
} from "./harness.js";
import { nativePixels } from "./pixels.js";
import { becomes, eventually } from "./waiting.js";

inTab("scrolling draws only the pages near the window, and the address follows", async (tab) => {
  await view(tab, "long.djvu");
  await tab.mouse.move(700, 400);
  await tab.mouse.wheel(0, 13 * ((await boxOf(pageOf(tab, 1))).height + 16));
  await isAtPage(tab, 14);
  await assertExact(tab, "long.djvu", 14);
  assert((await tab.locator(".page").count()) <= 3);
  assert((await tab.locator("canvas").count()) <= 30);
  await tab.evaluate(() => location.assign("#page=99"));
  await drawn(tab, 99);
  assert.equal(await tab.locator("#page").inputValue(), "99");
  await tab.evaluate(() => location.assign("#page=9999"));
  await isAtPage(tab, LONG_PAGES);
});

inTab(
  "pages of several shapes are exact at a fractional pixel ratio",
  async (tab) => {
    await view(tab, "rotations.djvu", 2);
    await assertExact(tab, "rotations.djvu", 2);
    assert.equal(Math.round((await boxOf(pageOf(tab, 2))).y), 48 + 16);
  },
  { deviceScaleFactor: 1.25 },
);

inTab("a large zoom is drawn in exact tiles, of the visible part alone", async (tab) => {
  await view(tab, "sample.djvu", 3);
  await tab.locator("#zoom").selectOption("8");
  const tiles = pageOf(tab, 3).locator(".tiles canvas");
  await tiles.first().waitFor();
  await tab.locator("#scroller").evaluate((element) => element.scrollBy(-700, 2500));
  const page = await boxOf(pageOf(tab, 3));
  await eventually(async () => {
    const boxes = await tiles.evaluateAll((all) => all.map((tile) => tile.getBoundingClientRect().toJSON()));
    assert(boxes.length <= 12, `${boxes.length} tiles`);
    assert(boxes.some(({ x, y, width, height }) => x <= 1270 && x + width > 1270 && y <= 799 && y + height > 799));
  });
  await drawn(tab, 3);
  for (const tile of await tiles.all()) {
    const [box, pixels] = [await boxOf(tile), await canvasPixels(tile)];
    const region = [Math.round(box.x - page.x), Math.round(box.y - page.y), pixels.width, pixels.height].join();
    const flags = ["--size", `${page.width}x${page.height}`, "--stretch", "--region", region];
    assert.deepEqual(pixels, nativePixels("sample.djvu", 3, ...flags), region);
  }
  await tab.locator("#zoom").selectOption("page");
  await becomes(() => tab.locator(".tiles canvas").count(), 0);
  await assertExact(tab, "sample.djvu", 3);
});

inTab("zooming by the wheel keeps the word under the pointer", async (tab) => {
  await view(tab, "sample.djvu", 5);
  await tab.locator("#zoom").selectOption("width");
  const before = await centerOf(word(tab, 5, "lantern,"));
  await tab.mouse.move(...before);
  await tab.keyboard.down("Control");
  for (let notch = 0; notch < 3; notch++) await tab.mouse.wheel(0, -100);
  await eventually(async () => assert((await boxOf(pageOf(tab, 5))).width > 1700));
  assertNear(await centerOf(word(tab, 5, "lantern,")), before, 4);
});

inTab("thumbnails and the outline lead to pages, and follow them", async (tab) => {
  await view(tab, "sample.djvu");
  await tab.locator("#outline").getByText("Coarse to Fine").click();
  await isAtPage(tab, 6);
  await tab.keyboard.press("ArrowLeft");
  await becomes(() => tab.locator("#outline [aria-current] bdi").innerText(), "Words Beneath the Picture");
  await tab.locator(".fold").click();
  await becomes(() => tab.locator("#outline [aria-current] bdi").innerText(), "Contents");

  await tab.getByRole("tab", { name: "Pages" }).click();
  await becomes(() => tab.locator(".thumbnail canvas").count(), 6);
  await tab.locator("#thumbnails").getByLabel("Page ii").click();
  await isAtPage(tab, 2);
  assert.equal(await tab.locator(".thumbnail[aria-current]").innerText(), "ii");
});

inTab("a link leads to its page, and Back to the very place", async (tab) => {
  await view(tab, "sample.djvu", 2);
  const outside = pageOf(tab, 2).locator("a[target=_blank]");
  assert.equal(await outside.getAttribute("href"), "https://en.wikipedia.org/wiki/DjVu");
  await tab.locator("#scroller").evaluate((element) => element.scrollBy(0, 123));
  const before = await scrollTop(tab);
  await tab.mouse.click(...(await centerOf(word(tab, 2, "Beneath"))));
  await isAtPage(tab, 5);
  await pageOf(tab, 5).locator(".highlights rect").waitFor();
  await tab.goBack();
  await becomes(() => scrollTop(tab), before);
  await tab.goForward();
  await isAtPage(tab, 5);
});

inTab("words lie on their ink, turned or not", async (tab) => {
  await view(tab, "sample.djvu", 5);
  const lines = djvukit("text", "sample.djvu", "--pages", "5", "--format", "words").toString().split("\n");
  const [left, top, right, bottom] = JSON.parse(lines.find((line) => line.includes('"hangs."')) ?? "").box;
  let [x, y] = [(left + right) / 2 / 1748, (top + bottom) / 2 / 2480];
  for (const degrees of [0, 90, 180, 270]) {
    await assertExact(tab, "sample.djvu", 5, "--rotate", String(degrees));
    const page = await boxOf(pageOf(tab, 5));
    assertNear(await centerOf(word(tab, 5, "hangs.")), [page.x + x * page.width, page.y + y * page.height], 3);
    await tab.keyboard.press("r");
    [x, y] = [1 - y, x];
  }
});

inTab(
  "text is selected by dragging, even from a margin, and copied plainly",
  async (tab) => {
    await view(tab, "sample.djvu", 5);
    const [from, to] = [await boxOf(word(tab, 5, "Words")), await boxOf(word(tab, 5, "picture"))];
    await tab.mouse.move(from.x - 40, from.y + from.height / 2);
    await tab.mouse.down();
    await tab.mouse.move(to.x + to.width - 1, to.y + to.height / 2, { steps: 5 });
    await tab.mouse.up();
    await tab.keyboard.press("Control+c");
    assert.equal(await tab.evaluate(() => navigator.clipboard.readText()), "Words Beneath the Picture\n\nA picture");
    assert.deepEqual(await tab.evaluate(async () => (await navigator.clipboard.read())[0]?.types), ["text/plain"]);

    await tab.keyboard.press("Home");
    await drawn(tab, 1);
    assert.match(await tab.evaluate(() => String(getSelection())), /^Words Beneath/);
  },
  { permissions: ["clipboard-read"] },
);

inTab("search highlights its hits and steps through them", async (tab) => {
  await view(tab, "sample.djvu");
  await tab.keyboard.press("Control+f");
  await tab.keyboard.type("LANTERN");
  await becomes(() => tab.locator("#hit-count").innerText(), "1 of 1");
  const hit = await centerOf(pageOf(tab, 5).locator(".hit.current"));
  assertNear(hit, await centerOf(word(tab, 5, "lantern,")), 4);
  assert(hit[1] > 48 && hit[1] < 800);

  const pages: number[] = JSON.parse(djvukit("search", "sample.djvu", "mask", "--json").toString()).map(
    (found: { page: number }) => found.page,
  );
  await tab.locator("#query").fill("mask");
  await becomes(() => tab.locator("#hit-count").innerText(), `1 of ${pages.length}`);
  await tab.keyboard.press("Shift+Enter");
  await pageOf(tab, pages.at(-1) ?? 0)
    .locator(".hit.current")
    .waitFor();
  await tab.locator(".result").nth(1).click();
  await becomes(() => tab.locator("#hit-count").innerText(), `2 of ${pages.length}`);
  await tab.keyboard.press("Escape");
  await becomes(() => tab.locator(".hit").count(), 0);
});

inTab("the keyboard alone reads a book", async (tab) => {
  await view(tab, "sample.djvu");
  await tab.keyboard.press("ArrowDown");
  await eventually(async () => assert((await scrollTop(tab)) >= 40));
  for (const [keys, page] of [
    ["End", 6],
    ["ArrowLeft", 5],
    ["g i i Enter", 2],
    ["g 2 Enter", 4],
    ["Home ArrowRight j", 3],
  ] as const) {
    for (const key of keys.split(" ")) await tab.keyboard.press(key);
    await isAtPage(tab, page);
  }
  for (const [key, zoom] of Object.entries({ w: "width", "+": "2", f: "page", 0: "auto" })) {
    await tab.keyboard.press(key);
    assert.equal(await tab.locator("#zoom").inputValue(), zoom, key);
  }
  await tab.keyboard.press("s");
  await tab.locator("#sidebar").waitFor({ state: "hidden" });
  await tab.keyboard.press("?");
  await tab.locator("#keys").waitFor();
});

inTab(
  "on a phone the page fills the width, the sidebar is a drawer, and two fingers zoom",
  async (tab) => {
    await view(tab, "sample.djvu");
    await assertExact(tab, "sample.djvu", 1);
    assert.equal((await boxOf(pageOf(tab, 1))).width, 390 - 12);
    for (const control of await tab.locator("#toolbar :is(button, input, select):visible").all()) {
      const { x, width } = await boxOf(control);
      assert(x >= 0 && x + width <= 390);
    }
    await tab.locator("#toggle-sidebar").tap();
    await tab.locator("#outline").getByText("Ink and Paper").tap();
    await tab.locator("#sidebar").waitFor({ state: "hidden" });
    await isAtPage(tab, 3);

    const session = await tab.context().newCDPSession(tab);
    for (const [step, spread] of [40, 60, 80, 100, 120].entries()) {
      const touchPoints = [-1, 1].map((side) => ({ x: 195 + side * spread, y: 300 }));
      await session.send("Input.dispatchTouchEvent", { type: step === 0 ? "touchStart" : "touchMove", touchPoints });
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await becomes(async () => Math.round((await boxOf(pageOf(tab, 3))).width / 378), 3);

    await tab.locator("#start-search").tap();
    await tab.keyboard.type("lantern");
    const [x, y] = await centerOf(tab.locator(".hit.current"));
    assert(x > 0 && x < 390 && y > 48 && y < 844);
  },
  PHONE,
);
