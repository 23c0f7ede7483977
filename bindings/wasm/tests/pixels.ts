// What a picture should be, and what a canvas holds.

import { createHash } from "node:crypto";
import { djvukit } from "./fixtures.js";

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

/** It runs in the browser. */
export async function pixelsIn(canvas: HTMLCanvasElement): Promise<Pixels> {
  const { width, height } = canvas;
  const data = canvas.getContext("2d")?.getImageData(0, 0, width, height).data ?? new Uint8Array();
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
  return { width, height, hash: Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("") };
}
