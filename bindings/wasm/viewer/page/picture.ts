// The pixels of a page: one canvas or, for a large page, tiles over a coarse canvas.

import type { Rect, Rendered, Report, Size, View } from "djvukit";
import type { Book } from "../book.js";
import { canvasOf, html } from "../dom.js";
import { type Failure, Priority } from "../worker/protocol.js";

const MOST_WHOLE_PIXELS = 5_000_000;
const MOST_WHOLE_SIDE = 8192;
const COARSE: Size = { width: 1200, height: 1200 };
const TILE = 768;
/** How far beyond the window tiles are drawn. */
const MARGIN = 384;

interface Listener {
  onReport(report: Report): void;
  onFailure(failure: Failure): void;
}

/** A canvas that has been asked for. */
interface Piece {
  key: string;
  controller: AbortController;
  priority: Priority;
  isDrawn: boolean;
}

export class Picture {
  /** It is `aria-busy` until all that was asked for is drawn. */
  readonly element = html("div", "picture");
  readonly #book: Book;
  readonly #index: number;
  readonly #listener: Listener;
  readonly #wholeLayer = html("div", "whole");
  #whole: Piece | undefined;
  #tileLayer = html("div", "tiles");
  #tileScale = "";
  readonly #tiles = new Map<string, Piece>();

  constructor(book: Book, index: number, listener: Listener) {
    this.#book = book;
    this.#index = index;
    this.#listener = listener;
    this.erase();
  }

  /** `size` and `visible`, which may reach beyond the page, are in pixels of the screen. */
  draw(size: Size, look: Pick<View, "rotate" | "layer">, visible: Rect): void {
    const priority = visible.bottom > 0 && visible.top < size.height ? Priority.visible : Priority.nearby;
    const isTiled = size.width * size.height > MOST_WHOLE_PIXELS || Math.max(size.width, size.height) > MOST_WHOLE_SIDE;
    this.#drawWhole(isTiled ? { fit: COARSE, ...look } : { stretch: size, ...look }, priority);
    this.#drawTiles({ stretch: size, ...look }, isTiled ? tilesNear(visible, size) : [], priority);
    this.#tidy();
  }

  erase(): void {
    for (const piece of [this.#whole, ...this.#tiles.values()]) piece?.controller.abort();
    this.#whole = undefined;
    this.#tiles.clear();
    this.#wholeLayer.replaceChildren();
    this.element.replaceChildren(this.#wholeLayer, this.#tileLayer);
    this.element.ariaBusy = "true";
  }

  #drawWhole(view: View, priority: Priority): void {
    const key = JSON.stringify(view);
    const old = this.#whole;
    if (old?.key === key && (old.isDrawn || old.priority <= priority)) return;
    old?.controller.abort();
    const show = ({ image }: Rendered): void => this.#wholeLayer.replaceChildren(canvasOf(image));
    this.#whole = this.#request(key, view, priority, show, show);
  }

  #drawTiles(view: View & { stretch: Size }, regions: Rect[], priority: Priority): void {
    const scale = JSON.stringify(view);
    if (scale !== this.#tileScale) {
      // The old tiles stay, stretched, until the new ones cover them.
      this.#tileScale = scale;
      this.#tileLayer = this.element.appendChild(html("div", "tiles"));
      for (const tile of this.#tiles.values()) if (!tile.isDrawn) tile.controller.abort();
      this.#tiles.clear();
    }
    const wanted = new Map(regions.map((region) => [`${region.left},${region.top}`, region]));
    for (const [key, tile] of this.#tiles) {
      if (wanted.has(key)) continue;
      tile.controller.abort();
      this.#tiles.delete(key);
    }
    for (const [key, region] of wanted) {
      if (this.#tiles.has(key)) continue;
      const show = ({ image }: Rendered, signal: AbortSignal): void => {
        const canvas = this.#tileLayer.appendChild(tileOf(image, region, view.stretch));
        signal.addEventListener("abort", () => canvas.remove());
      };
      this.#tiles.set(key, this.#request(key, { ...view, region }, priority, show));
    }
  }

  #request(
    key: string,
    view: View,
    priority: Priority,
    show: (rendered: Rendered, signal: AbortSignal) => void,
    onProgress?: (rendered: Rendered) => void,
  ): Piece {
    const piece = { key, controller: new AbortController(), priority, isDrawn: false };
    const { signal } = piece.controller;
    const input = { index: this.#index, view, wantsPartial: onProgress !== undefined };
    this.#book.call("render", input, { signal, priority, onProgress }).then((rendered) => {
      show(rendered, signal);
      piece.isDrawn = true;
      this.#tidy();
      this.#listener.onReport(rendered.report);
    }, this.#listener.onFailure);
    return piece;
  }

  #tidy(): void {
    const isDone = [this.#whole, ...this.#tiles.values()].every((piece) => piece?.isDrawn);
    this.element.ariaBusy = String(!isDone);
    if (!isDone) return;
    for (const layer of this.element.querySelectorAll(".tiles")) if (layer !== this.#tileLayer) layer.remove();
  }
}

function tilesNear(visible: Rect, { width, height }: Size): Rect[] {
  const start = (edge: number): number => Math.max(0, Math.floor((edge - MARGIN) / TILE) * TILE);
  const tiles: Rect[] = [];
  for (let top = start(visible.top); top < Math.min(height, visible.bottom + MARGIN); top += TILE) {
    for (let left = start(visible.left); left < Math.min(width, visible.right + MARGIN); left += TILE) {
      tiles.push({ left, top, right: Math.min(left + TILE, width), bottom: Math.min(top + TILE, height) });
    }
  }
  return tiles;
}

function tileOf(image: ImageData, { left, top }: Rect, page: Size): HTMLCanvasElement {
  const canvas = canvasOf(image);
  const share = (part: number, whole: number): string => `${(100 * part) / whole}%`;
  Object.assign(canvas.style, {
    left: share(left, page.width),
    top: share(top, page.height),
    width: share(image.width, page.width),
    height: share(image.height, page.height),
  });
  return canvas;
}
