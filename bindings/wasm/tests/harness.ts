// One server and one Chromium for a file of tests, and a new tab for each test.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { pathOf } from "./fixtures.js";
import { nativePixels, type Pixels, pixelsIn } from "./pixels.js";
import { type Mode, Server } from "./server.js";
import { becomes, eventually, PATIENCE_MILLISECONDS } from "./waiting.js";

const WINDOW = { width: 1280, height: 800 };
export const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };

const OFFLINE = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const browser = await chromium.launch({
  executablePath: pathOf("CHROMIUM", "chromium"),
  // A scroll that is still gliding would pass for the effect of the next key.
  args: ["--disable-gpu", "--disable-smooth-scrolling", ...OFFLINE],
});

export const server = new Server();
await server.start();
after(async () => {
  await browser.close();
  server.stop();
});

/** The test fails if the page throws, opens an alert or breaks its content security policy. */
export function inTab(name: string, body: (tab: Page) => Promise<void>, options: BrowserContextOptions = {}): void {
  test(name, async () => {
    server.reset();
    const context = await browser.newContext({ viewport: WINDOW, reducedMotion: "reduce", ...options });
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    const tab = await context.newPage();
    const faults: string[] = [];
    tab.on("pageerror", (error) => faults.push(error.message));
    tab.on("dialog", (dialog) => faults.push(dialog.message()));
    tab.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    try {
      await body(tab);
    } finally {
      await context.close();
      assert.deepEqual(faults, []);
    }
  });
}

/** Opens a document in the viewer, and waits for the page that the address names. */
export async function view(tab: Page, name: string, page = 1, mode: Mode = "ranges"): Promise<void> {
  await tab.goto(`${server.origin}/site/?url=${server.url(name, mode)}#page=${page}`);
  await drawn(tab, page);
}

export function pageOf(tab: Page, number: number): Locator {
  return tab.locator(`.page[data-page="${number}"]`);
}

export function drawn(tab: Page, number: number): Promise<void> {
  return pageOf(tab, number).locator('.picture[aria-busy="false"]').waitFor();
}

/** An element may be replaced between being found and being measured. */
export function boxOf(locator: Locator): Promise<{ x: number; y: number; width: number; height: number }> {
  return eventually(async () => (await locator.boundingBox()) ?? assert.fail(`${locator} is not shown`));
}

export function word(tab: Page, page: number, text: string): Locator {
  return pageOf(tab, page).locator(".text").getByText(text, { exact: true }).first();
}

export async function centerOf(locator: Locator): Promise<[number, number]> {
  const { x, y, width, height } = await boxOf(locator);
  return [x + width / 2, y + height / 2];
}

export function assertNear([x, y]: [number, number], [wantedX, wantedY]: [number, number], distance: number): void {
  assert(Math.hypot(x - wantedX, y - wantedY) <= distance, `${x},${y} is not near ${wantedX},${wantedY}`);
}

export function scrollTop(tab: Page): Promise<number> {
  return tab.locator("#scroller").evaluate((element) => element.scrollTop);
}

export async function drag(tab: Page, from: [number, number], to: [number, number]): Promise<void> {
  await tab.mouse.move(...from);
  await tab.mouse.down();
  await tab.mouse.move(...to, { steps: 2 });
  await tab.mouse.up();
}

/** What Ctrl+C hands to the clipboard at once. */
export async function copied(tab: Page): Promise<string> {
  const heard = await tab.evaluateHandle(() => {
    const copy = { text: "" };
    const hear = (event: ClipboardEvent): void => {
      copy.text = event.clipboardData?.getData("text/plain") ?? "";
    };
    addEventListener("copy", hear, { once: true });
    return copy;
  });
  await tab.keyboard.press("Control+c");
  return heard.evaluate(({ text }) => text);
}

export async function choose(tab: Page, tool: string): Promise<void> {
  await tab.getByRole("button", { name: "Tools" }).click();
  await tab.locator("#menu").getByRole("button", { name: tool, exact: true }).click();
}

/** Zooms in by the wheel to 800% or more, and checks after each few notches that the page has not slid. */
export async function assertSteadyZoom(tab: Page, number: number, share: [number, number]): Promise<void> {
  const start = await boxOf(pageOf(tab, number));
  const pointer: [number, number] = [
    Math.round(start.x + share[0] * start.width),
    Math.round(Math.min(start.y + share[1] * start.height, 700)),
  ];
  const [x, y] = [(pointer[0] - start.x) / start.width, (pointer[1] - start.y) / start.height];
  await tab.mouse.move(...pointer);
  await tab.keyboard.down("Control");
  for (
    let notches = 1, { width } = start;
    Number.parseInt(await tab.locator("#zoom :checked").innerText(), 10) < 800 || notches === 1;
    notches *= 2
  ) {
    for (let notch = 0; notch < notches; notch++) await tab.mouse.wheel(0, -100);
    await eventually(async () => assert((await boxOf(pageOf(tab, number))).width > width));
    const box = await boxOf(pageOf(tab, number));
    assertNear([box.x + x * box.width, box.y + y * box.height], pointer, 2);
    width = box.width;
  }
  await tab.keyboard.up("Control");
}

export function isAtPage(tab: Page, number: number): Promise<void> {
  return becomes(() => new URL(tab.url()).hash, `#page=${number}`);
}

export function canvasPixels(canvas: Locator): Promise<Pixels> {
  return canvas.evaluate(pixelsIn);
}

/** The page's canvas has the native render's pixels, one for each of the screen. */
export async function assertExact(tab: Page, name: string, number: number, ...flags: string[]): Promise<void> {
  const canvas = pageOf(tab, number).locator(".whole canvas");
  const [box, ratio] = [await boxOf(pageOf(tab, number)), await tab.evaluate(() => devicePixelRatio)];
  const size = `${Math.round(box.width * ratio)}x${Math.round(box.height * ratio)}`;
  await becomes(() => canvasPixels(canvas), nativePixels(name, number, "--size", size, "--stretch", ...flags));
}
