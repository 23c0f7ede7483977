// Where each page lies in the scrolling column, in CSS pixels that fall on the screen's own.

import type { Point, Size } from "djvukit";
import type { PageInfo } from "./worker/protocol.js";

/** A number is a multiple of the printed size. The other modes fit each page by itself. */
export type Zoom = number | "auto" | "width" | "page";

export interface Box extends Size {
  left: number;
  top: number;
}

/** A place in the document that keeps its meaning at any zoom: `x` and `y` are fractions of the page's box. */
export interface Place extends Point {
  index: number;
}

export const LEAST_ZOOM = 0.1;
export const MOST_ZOOM = 16;
const CSS_DPI = 96;
/** Automatic zoom stops at a width that is comfortable to read. */
const READING_WIDTH = 900;
/** Browsers cut off an element that is taller than about this many pixels of the screen. */
const TALLEST = 16_000_000;
const A4: PageInfo = { size: { width: 2480, height: 3508 }, dpi: 300 };

export class Layout {
  zoom: Zoom = "auto";
  /** Degrees clockwise. */
  rotation = 0;
  size: Size = { width: 0, height: 0 };
  gap = 0;
  readonly #known: (PageInfo | undefined)[];
  /** Stands in for the pages whose headers have not been read. */
  #guess: PageInfo | undefined;
  #boxes: Box[] = [];

  constructor(pageCount: number) {
    this.#known = new Array(pageCount).fill(undefined);
  }

  /** Returns whether this is news. */
  learn(index: number, info: PageInfo): boolean {
    if (this.#known[index] || info.size.width * info.size.height === 0) return false;
    this.#known[index] = info;
    this.#guess ??= info;
    return true;
  }

  arrange(viewport: Size): void {
    this.gap = snap(viewport.width < 600 ? 6 : 16);
    const room = { width: viewport.width - 2 * this.gap, height: viewport.height - 2 * this.gap };
    const wanted = this.#known.map((_, index) => {
      const printed = this.#printedSize(index);
      return scaled(printed, Math.min(this.#zoomFor(printed, room), MOST_ZOOM));
    });
    const total = wanted.reduce((sum, size) => sum + size.height, 0);
    const sizes = wanted.map((size) => scaled(size, Math.min(1, TALLEST / devicePixelRatio / total)));
    const width = sizes.reduce((widest, size) => Math.max(widest, size.width + 2 * this.gap), viewport.width);
    let top = this.gap;
    this.#boxes = sizes.map((size) => {
      const box = { left: snap((width - size.width) / 2), top, width: side(size.width), height: side(size.height) };
      top += box.height + this.gap;
      return box;
    });
    this.size = { width, height: top };
  }

  #printedSize(index: number): Size {
    const { size, dpi } = this.#known[index] ?? this.#guess ?? A4;
    return scaled(this.rotation % 180 === 0 ? size : { width: size.height, height: size.width }, CSS_DPI / dpi);
  }

  #zoomFor(printed: Size, room: Size): number {
    switch (this.zoom) {
      case "auto":
        return Math.min(room.width, READING_WIDTH * Math.max(1, printed.width / printed.height)) / printed.width;
      case "width":
        return room.width / printed.width;
      case "page":
        return Math.min(room.width / printed.width, room.height / printed.height);
      default:
        return this.zoom;
    }
  }

  /** The zoom that a page has, whatever the mode. */
  zoomOf(index: number): number {
    return typeof this.zoom === "number" ? this.zoom : this.box(index).width / this.#printedSize(index).width;
  }

  box(index: number): Box {
    return this.#boxes[index] ?? { left: 0, top: 0, width: 1, height: 1 };
  }

  /** The page at this height. A gap belongs to the page below it. */
  indexAt(y: number): number {
    let [low, high] = [0, this.#known.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      const { top, height } = this.box(middle);
      if (y < top + height) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  indexesBetween(top: number, bottom: number): number[] {
    const first = this.indexAt(top);
    return Array.from({ length: this.indexAt(bottom) - first + 1 }, (_, offset) => first + offset);
  }

  placeAt({ x, y }: Point): Place {
    const index = this.indexAt(y);
    const box = this.box(index);
    return { index, x: (x - box.left) / box.width, y: (y - box.top) / box.height };
  }

  pointOf({ index, x, y }: Place): Point {
    const box = this.box(index);
    return { x: box.left + x * box.width, y: box.top + y * box.height };
  }

  /** The place of a pixel of a page of that `size`. */
  placeOnPage(index: number, size: Size, pixel: Point): Place {
    let [x, y] = [pixel.x / size.width, pixel.y / size.height];
    for (let turned = 0; turned < this.rotation; turned += 90) [x, y] = [1 - y, x];
    return { index, x, y };
  }
}

function scaled({ width, height }: Size, factor: number): Size {
  return { width: width * factor, height: height * factor };
}

function snap(length: number): number {
  return Math.round(length * devicePixelRatio) / devicePixelRatio;
}

function side(length: number): number {
  return Math.max(snap(length), 1 / devicePixelRatio);
}
