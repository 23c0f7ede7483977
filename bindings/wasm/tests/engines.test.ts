// The core of the other tests, in Firefox and in WebKit.

import assert from "node:assert/strict";
import { after, before, beforeEach, describe, test } from "node:test";
import { djvukit } from "./fixtures.js";
import { assertNativePdf } from "./pdf.js";
import { nativePixels, pixelsIn } from "./pixels.js";
import { type Mode, Server } from "./server.js";
import { becomes, eventually } from "./waiting.js";
import { type Driver, firefox, webkit } from "./webdriver.js";

const KEYS = { control: "\uE009", escape: "\uE00C", end: "\uE010" };
type Point = [x: number, y: number];

const server = new Server();
await server.start();
after(() => server.stop());
let driver: Driver;

/** The value of an expression in the page, where `$` finds an element. */
async function value<T>(expression: string): Promise<T> {
  const script = `const $ = (selector) => document.querySelector(selector); return ${expression};`;
  return (await driver.send("execute", { script, args: [] })) as T;
}

async function view(name: string, page = 1, mode: Mode = "ranges"): Promise<void> {
  await driver.send("navigate", { url: server.url("other.html") });
  await value("localStorage.clear()");
  await driver.send("navigate", { url: `${server.origin}/site/?url=${server.url(name, mode)}#page=${page}` });
  await drawn(page);
}

function drawn(page: number): Promise<void> {
  return becomes(() => value(`!!$('[data-page="${page}"] [aria-busy="false"]')`), true);
}

function boxOf(element: string): Promise<DOMRect> {
  return value(`JSON.parse(JSON.stringify(${element}.getBoundingClientRect()))`);
}

async function middleOf(element: string): Promise<Point> {
  await becomes(() => value(`!!${element}`), true);
  const { x, y, width, height } = await boxOf(element);
  return [Math.round(x + width / 2), Math.round(y + height / 2)];
}

function word(text: string): Promise<Point> {
  return middleOf(`[...document.querySelectorAll(".text span")].find((it) => it.textContent === "${text}")`);
}

async function perform(type: "key" | "pointer" | "wheel", ...actions: object[]): Promise<void> {
  await driver.send("actions", { actions: [{ type, id: type, actions }] });
}

function press(...keys: string[]): Promise<void> {
  const [downs, ups] = [
    keys.map((key) => ({ type: "keyDown", value: key })),
    keys.map((key) => ({ type: "keyUp", value: key })),
  ];
  return perform("key", ...downs, ...ups.reverse());
}

/** With one point, it is a click. */
function drag(from: Point, ...through: Point[]): Promise<void> {
  const move = ([x, y]: Point): object => ({ type: "pointerMove", x, y, duration: 0 });
  return perform("pointer", move(from), { type: "pointerDown", button: 0 }, ...through.map(move), {
    type: "pointerUp",
    button: 0,
  });
}

async function click(selector: string): Promise<void> {
  await drag(await middleOf(`$("${selector}")`));
}

/** What the clipboard holds, as pasting it shows. */
async function pasted(): Promise<string> {
  await value(`void document.body.appendChild(document.createElement("textarea")).focus()`);
  await press(KEYS.control, "v");
  await becomes(() => value(`$("textarea").value !== ""`), true);
  return value(`[$("textarea").value, $("textarea").remove()][0]`);
}

async function assertExact(name: string, page: number): Promise<void> {
  await eventually(async () => {
    const { width, height } = await boxOf(`$('[data-page="${page}"]')`);
    const wanted = nativePixels(name, page, "--size", `${Math.round(width)}x${Math.round(height)}`, "--stretch");
    assert.deepEqual(await value(`(${pixelsIn})($('[data-page="${page}"] .whole canvas'))`), wanted);
  });
}

for (const launch of [firefox, webkit]) {
  describe(launch.name, () => {
    before(async () => {
      driver = await launch();
      await driver.send("resize", { width: 1280, height: 900 });
    });
    beforeEach(() => server.reset());
    after(() => driver.stop());

    test("pages are exact, with ranges or without, compressed or not", async () => {
      for (const mode of ["ranges", "whole", "gzip", "stored"] as const) {
        await view("sample.djvu", 6, mode);
        await assertExact("sample.djvu", 6);
      }
    });

    test("a server that fails is asked again", async () => {
      await view("long.djvu");
      server.failNext({ status: 503 }, { dropAfter: 10 });
      await press(KEYS.end);
      await drawn(200);
      await assertExact("long.djvu", 200);
    });

    test("a drag copies the words between its ends", async () => {
      await view("columns.djvu");
      const [x, y] = await word("a2w4");
      await drag(await word("a1w3"), [x, y], [x + 42, y]);
      await press(KEYS.control, "c");
      assert.equal(await pasted(), "a1w3 a1w4\na2w0 a2w1 a2w2 a2w3 a2w4");
    });

    test("Ctrl+A copies the whole book", async () => {
      await view("sample.djvu", 3);
      await word("Paper");
      await press(KEYS.control, "a");
      await press(KEYS.control, "c");
      await becomes(() => value(`$("#notice").hidden`), true);
      const pages = djvukit("text", "sample.djvu").toString().split("\f");
      assert.equal(
        await pasted(),
        pages
          .map((page) => page.trim())
          .join("\n\n")
          .trim(),
      );
    });

    test("the wheel zooms about the pointer, and a reload keeps the zoom and the page", async () => {
      await view("sample.djvu", 5);
      const [x, y] = await word("lantern,");
      const wheel = JSON.stringify({ cancelable: true, ctrlKey: true, deltaY: -100, clientX: x, clientY: y });
      const before = await boxOf(`$('[data-page="5"]')`);
      for (let notch = 0; notch < 6; notch++)
        await value(`$("#scroller").dispatchEvent(new WheelEvent("wheel", ${wheel}))`);
      const { left, top, width } = await boxOf(`$('[data-page="5"]')`);
      const scale = width / before.width;
      const slip = [left + (x - before.x) * scale - x, top + (y - before.y) * scale - y];
      assert(scale > 3 && Math.hypot(...slip) < 2, `${scale} times larger, and ${slip} off`);
      await driver.send("refresh", {});
      await drawn(5);
      assert.equal((await boxOf(`$('[data-page="5"]')`)).width, width);
    });

    test("a search finds a word, and Esc returns", async () => {
      await view("sample.djvu", 2);
      for (const key of "/lantern") await press(key);
      await becomes(() => value(`[$("#hit-count").textContent, location.hash]`), ["1 of 1", "#page=5"]);
      await press(KEYS.escape);
      await becomes(() => value("location.hash"), "#page=2");
    });

    test("after a button, Space scrolls", async () => {
      await view("sample.djvu", 3);
      await click("#zoom-in");
      await becomes(() => value(`$("#zoom").value === "auto"`), false);
      const top = await value<number>(`$("#scroller").scrollTop`);
      await press(" ");
      await becomes(() => value(`$("#scroller").scrollTop > ${top + 100}`), true);
    });

    test("Save as PDF gives what the native program does", async () => {
      await view("book.djvu");
      await value("void (HTMLAnchorElement.prototype.click = () => {})");
      await value("void (URL.createObjectURL = (blob) => (window.saved = blob) && '')");
      await click("#show-menu");
      await click("#save-pdf");
      await becomes(() => value("!!window.saved"), true);
      const bytes = await value<number[]>("saved.arrayBuffer().then((buffer) => [...new Uint8Array(buffer)])");
      assertNativePdf(Uint8Array.from(bytes), "book.djvu");
    });
  });
}
