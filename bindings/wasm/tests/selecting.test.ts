// What a selection holds, and how it looks.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { djvukit, LONG_PAGES } from "./fixtures.js";
import { boxOf, centerOf, copied, drag, drawn, inTab, pageOf, scrollTop, server, view, word } from "./harness.js";
import { becomes, eventually } from "./waiting.js";

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

function at(tab: Page, text: string, page = 1): Promise<[number, number]> {
  return centerOf(word(tab, page, text));
}

function textOf(name: string, pages: string): string {
  return djvukit("text", name, "--pages", pages)
    .toString()
    .split("\f")
    .map((page) => page.trim())
    .filter(Boolean)
    .join("\n\n");
}

/** The sample from the first word of page 3 to the word "lantern," on page 5. */
function middleOfSample(): string {
  const text = textOf("sample.djvu", "3-5");
  return text.slice(0, text.indexOf("lantern,") + "lantern,".length);
}

async function clipboardBecomes(tab: Page, text: string): Promise<void> {
  await tab.keyboard.press("Control+c");
  await becomes(() => tab.evaluate(() => navigator.clipboard.readText()), text);
}

inTab("words that share their line's box are selected one by one, and the print shows through", async (tab) => {
  await view(tab, "shared.djvu");
  await drag(tab, await at(tab, "a0w0"), await at(tab, "a1w2"));
  assert.equal(await copied(tab), "a0w0 a0w1 a0w2 a0w3 a0w4 a0w5 a0w6 a0w7\na1w0 a1w1 a1w2");
  assert.equal(await tab.evaluate(() => String(getSelection())), await copied(tab));
  // One mark a line, multiplied with the picture, and nothing of the browser's on top.
  assert.equal(await tab.locator(".selected rect").count(), 2);
  assert.equal(await tab.locator(".selected").evaluate((it) => getComputedStyle(it).mixBlendMode), "multiply");
  const own = await word(tab, 1, "a0w0").evaluate((it) => getComputedStyle(it, "::selection").backgroundColor);
  assert.equal(own, "rgba(0, 0, 0, 0)");
});

inTab("a drag that ends near its column stays in it", async (tab) => {
  await view(tab, "columns.djvu");
  const [from, long, short] = [
    await at(tab, "a1w3"),
    await boxOf(word(tab, 1, "a2w4")),
    await boxOf(word(tab, 1, "a3w1")),
  ];
  const page = await boxOf(pageOf(tab, 1));
  const [toLong, toEnd] = ["a1w3 a1w4\na2w0 a2w1 a2w2 a2w3 a2w4", "a1w3 a1w4\na2w0 a2w1 a2w2 a2w3 a2w4\na3w0 a3w1"];
  const ends: [string, [number, number], string][] = [
    ["in the gutter, nearer the next column", [long.x + long.width + 8, long.y + 10], toLong],
    ["past a short last line", [short.x + short.width + 8, short.y + 10], toEnd],
    ["far past a short last line", [long.x + long.width, short.y + 10], toEnd],
    ["below the column, beside the next", [long.x, short.y + 90], toEnd],
    ["left of the page", [page.x - 30, short.y + 10], toLong],
    ["above the column", [long.x, page.y + 20], "a0w0 a0w1 a0w2 a0w3 a0w4\na1w0 a1w1 a1w2 a1w3"],
    ["in the next column", await at(tab, "b0w1"), `${toEnd}\nb0w0 b0w1`],
  ];
  for (const [where, end, text] of ends) {
    await drag(tab, from, end);
    assert.equal(await copied(tab), text, where);
  }
  await drag(tab, await at(tab, "b4w3"), [page.x + page.width + 20, (await at(tab, "b5w0"))[1]]);
  assert.equal(await copied(tab), "b4w3 b4w4\nb5w0 b5w1 b5w2 b5w3 b5w4", "right of the page");
});

inTab("sideways text is selected by lines, turned upright or not", async (tab) => {
  await view(tab, "sideways.djvu");
  await tab.keyboard.press("f");
  for (let turn = 0; turn < 2; turn++) {
    await drag(tab, await at(tab, "a0w3"), await at(tab, "a1w1"));
    assert.equal(await copied(tab), "a0w3 a0w4\na1w0 a1w1");
    await tab.keyboard.press("r");
  }
});

inTab("text that runs from the right is selected in its own order", async (tab) => {
  await view(tab, "hebrew.djvu");
  const [x, y] = await at(tab, "\u05d00w0");
  await drag(tab, [x + 80, y], await at(tab, "\u05d00w1"));
  assert.equal(await copied(tab), "\u05d00w0 \u05d00w1");
});

inTab("two clicks take a word, three a line, and one nothing", async (tab) => {
  await view(tab, "columns.djvu");
  const point = await at(tab, "a1w2");
  for (const [clickCount, text] of [
    [2, "a1w2"],
    [3, "a1w0 a1w1 a1w2 a1w3 a1w4"],
  ] as const) {
    await tab.mouse.click(...(await at(tab, "b7w0")));
    assert.equal(await tab.locator(".selected rect").count(), 0);
    await tab.mouse.click(...point, { clickCount });
    assert.equal(await copied(tab), text);
  }
});

inTab("a drag that begins and ends on a link selects, and does not follow it", async (tab) => {
  await view(tab, "sample.djvu", 2);
  await pageOf(tab, 2).locator(".areas a").first().waitFor();
  await drag(tab, await at(tab, "Words", 2), await at(tab, "Beneath", 2));
  assert.equal(await copied(tab), "Words Beneath");
  assert.equal(await tab.locator("#page").inputValue(), "ii");
});

inTab(
  "Shift and a click reach over pages that were never shown",
  async (tab) => {
    await view(tab, "long.djvu");
    await tab.mouse.click(...(await at(tab, "Ink")));
    await tab.evaluate(() => location.assign("#page=30"));
    await drawn(tab, 30);
    await tab.keyboard.down("Shift");
    await tab.mouse.click(...(await at(tab, "Paper", 30)));
    await tab.keyboard.up("Shift");
    const text = textOf("long.djvu", "1-30");
    await clipboardBecomes(
      tab,
      text.slice(text.indexOf("Ink"), text.lastIndexOf("Ink and Paper\n") + "Ink and Paper".length),
    );
  },
  CLIPBOARD,
);

inTab("the wheel extends a drag, and so does the window's edge", async (tab) => {
  await view(tab, "sample.djvu", 3);
  const [page, start] = [await boxOf(pageOf(tab, 3)), await scrollTop(tab)];
  await tab.mouse.move(page.x + 20, page.y + 10);
  await tab.mouse.down();
  await tab.mouse.move(700, 799);
  await eventually(async () => assert((await scrollTop(tab)) > start + 20));
  await tab.mouse.move(700, 400);
  await eventually(async () => {
    const rest = start + 2 * (page.height + 16) - (await scrollTop(tab));
    await tab.mouse.wheel(0, rest);
    assert(Math.abs(rest) < 2, "page 5 is not at the top yet");
  });
  await eventually(async () => {
    await tab.mouse.move(...(await at(tab, "lantern,", 5)));
    assert.equal(await copied(tab), middleOfSample());
  });
});

inTab(
  "Ctrl+A takes the whole book and nothing else, and tells of pages that it lacks",
  async (tab) => {
    await view(tab, "long.djvu", 7);
    await tab.keyboard.press("Control+a");
    await pageOf(tab, 7).locator(".selected rect").first().waitFor();
    await clipboardBecomes(tab, textOf("long.djvu", `1-${LONG_PAGES}`));

    await view(tab, "long.djvu", 2, "capped");
    server.fault = () => ({ status: 403 });
    await tab.keyboard.press("Control+a");
    await tab.keyboard.press("Control+c");
    await tab.getByText(/The copy lacks the text of \d+ pages/).waitFor();
  },
  CLIPBOARD,
);

inTab(
  "the browser's own Select all takes the book too, and so does Ctrl+A in any layout",
  async (tab) => {
    const session = await tab.context().newCDPSession(tab);
    const control = (key: string) => () =>
      session.send("Input.dispatchKeyEvent", { type: "rawKeyDown", modifiers: 2, code: "KeyA", key });
    await view(tab, "sample.djvu", 3);
    for (const selectAll of [() => tab.evaluate(() => document.execCommand("selectAll")), control("ф"), control("A")]) {
      await tab.mouse.click(...(await at(tab, "Paper", 3)));
      await tab.evaluate(() => navigator.clipboard.writeText("nothing"));
      await selectAll();
      await clipboardBecomes(tab, textOf("sample.djvu", "1-6"));
    }
  },
  CLIPBOARD,
);

inTab("a selection that the browser makes, as by touch, is shown and copied too", async (tab) => {
  await view(tab, "columns.djvu");
  const [from, to] = [await word(tab, 1, "a3w0").elementHandle(), await word(tab, 1, "b0w1").elementHandle()];
  await tab.evaluate(
    ([a, b]) => getSelection()?.setBaseAndExtent(a?.firstChild as Node, 2, b?.firstChild as Node, 4),
    [from, to],
  );
  await becomes(() => tab.locator(".selected rect").count(), 2);
  assert.equal(await copied(tab), "w0 a3w1\nb0w0 b0w1");
});
