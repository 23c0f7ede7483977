// One server and one Chromium for a file of tests, and a new tab for each test.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { djvukit } from "./fixtures.js";
import { type Mode, Server } from "./server.js";

export const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
const PATIENCE_MILLISECONDS = 30_000;

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath, "install chromium, or set CHROMIUM to its path");
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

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
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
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

export async function boxOf(locator: Locator): Promise<{ x: number; y: number; width: number; height: number }> {
  const box = await locator.boundingBox();
  assert(box, `${locator} is not shown`);
  return box;
}

/** Repeats `check` until it no longer throws. */
export async function eventually(check: () => Promise<void>): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MILLISECONDS; Date.now() < deadline; await setTimeout(50)) {
    const passed = await check().then(
      () => true,
      () => false,
    );
    if (passed) return;
  }
  await check();
}

export function becomes<T>(read: () => Promise<T> | T, expected: T): Promise<void> {
  return eventually(async () => assert.deepEqual(await read(), expected));
}

export function isAtPage(tab: Page, number: number): Promise<void> {
  return becomes(() => new URL(tab.url()).hash, `#page=${number}`);
}

export interface Pixels {
  width: number;
  height: number;
  /** SHA-256 of the RGBA bytes. */
  hash: string;
}

export function nativePixels(name: string, page: number, ...flags: string[]): Pixels {
  const ppm = djvukit("render", name, "--pages", String(page), "--format", "ppm", "-o", "-", ...flags);
  const [width = 0, height = 0] = ppm.toString("latin1", 2, 20).trim().split(/\s/).map(Number);
  const rgba = Buffer.alloc(4 * width * height, 255);
  const rgb = ppm.subarray(-3 * width * height);
  for (let byte = 0; byte < rgb.length; byte++) rgba[byte + Math.floor(byte / 3)] = rgb[byte] ?? 0;
  return { width, height, hash: createHash("sha256").update(rgba).digest("hex") };
}

export function canvasPixels(canvas: Locator): Promise<Pixels> {
  return canvas.evaluate(async (element: HTMLCanvasElement) => {
    const { width, height } = element;
    const data = element.getContext("2d")?.getImageData(0, 0, width, height).data ?? new Uint8Array();
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
    return { width, height, hash: Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("") };
  });
}

/** The page's canvas has the native render's pixels, one for each of the screen. */
export async function assertExact(tab: Page, name: string, number: number, ...flags: string[]): Promise<void> {
  const canvas = pageOf(tab, number).locator(".whole canvas");
  const [box, ratio] = [await boxOf(pageOf(tab, number)), await tab.evaluate(() => devicePixelRatio)];
  const size = `${Math.round(box.width * ratio)}x${Math.round(box.height * ratio)}`;
  await becomes(() => canvasPixels(canvas), nativePixels(name, number, "--size", size, "--stretch", ...flags));
}
