// Where each page lies in the scrolling column, in CSS pixels that fall on the screen's own.

import type { Point, Size } from "djvukit";
import { DEFAULT_LOOK, MOST_ZOOM } from "./look.js";
import type { PageInfo } from "./worker/protocol.js";

export interface Box extends Size {
  left: number;
  top: number;
}

/** A point of a page that keeps its meaning at any zoom and rotation: `x` and `y` are fractions of the page's sides. */
export interface Place extends Point {
  index: number;
}

/** Room around the column, which lets a point stay under the pointer where scrolling alone could not. */
export const NO_SLACK = { left: 0, right: 0, bottom: 0 };

const CSS_DPI = 96;
/** Automatic zoom stops at a width that is comfortable to read. */
const READING_WIDTH = 900;
/** Browsers cut off an element that is taller than about this many pixels of the screen. */
const TALLEST = 16_000_000;
const A4: PageInfo = { size: { width: 2480, height: 3508 }, dpi: 300 };

export class Layout {
  look = DEFAULT_LOOK;
  slack = NO_SLACK;
  size: Size = { width: 0, height: 0 };
  gap = 0;
  readonly #known: (PageInfo | undefined)[];
  /** Stands in for the pages whose headers have not been read. */
  #guess: PageInfo | undefined;
  #boxes: Box[] = [];
  /** The bottom of each row. */
  #bottoms: number[] = [];
  /** The middle of the column. */
  #spine = 0;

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
    const gap = snap(viewport.width < 600 ? 6 : 16);
    const across = this.#pagesInRow;
    const room = { width: (viewport.width - gap) / across - gap, height: viewport.height - 2 * gap };
    const wanted = this.#known.map((_, index) => {
      const printed = this.#printedSize(index);
      return scaled(printed, Math.min(this.#zoomFor(printed, room), MOST_ZOOM));
    });
    const total = wanted.reduce((sum, size) => sum + size.height, 0);
    const sizes = wanted.map((size) => scaled(size, Math.min(1, TALLEST / devicePixelRatio / total)));
    const width = sizes.reduce((most, size) => Math.max(most, across * (size.width + gap) + gap), viewport.width);
    this.gap = gap;
    this.#spine = this.slack.left + width / 2;
    this.#bottoms = [];
    this.#boxes = sizes.map((size, index) => {
      const row = this.#rowOf(index);
      const [top, height] = [(this.#bottoms[row - 1] ?? 0) + gap, side(size.height)];
      this.#bottoms[row] = Math.max(this.#bottoms[row] ?? 0, top + height);
      const offset = across === 1 ? -size.width / 2 : this.#isOnRight(index) ? gap / 2 : -gap / 2 - size.width;
      return { left: snap(this.#spine + offset), top, width: side(size.width), height };
    });
    const { left, right, bottom } = this.slack;
    this.size = { width: left + width + right, height: (this.#bottoms.at(-1) ?? 0) + gap + bottom };
  }

  get #pagesInRow(): number {
    return this.look.spread === "single" || this.#known.length === 1 ? 1 : 2;
  }

  /** A cover stands alone, on the right. */
  get #emptySlots(): number {
    return this.look.spread === "cover" ? this.#pagesInRow - 1 : 0;
  }

  #rowOf(index: number): number {
    return Math.floor((index + this.#emptySlots) / this.#pagesInRow);
  }

  #isOnRight(index: number): boolean {
    return (index + this.#emptySlots) % 2 === 1;
  }

  #indexOf(row: number, slot: number): number {
    return Math.max(0, Math.min(row * this.#pagesInRow + slot - this.#emptySlots, this.#known.length - 1));
  }

  /** The first page of the row that lies so many rows after this page's. */
  turn(index: number, rows: number): number {
    return this.#indexOf(this.#rowOf(index) + rows, 0);
  }

  #printedSize(index: number): Size {
    const { size, dpi } = this.#known[index] ?? this.#guess ?? A4;
    return scaled(this.look.rotation % 180 === 0 ? size : { width: size.height, height: size.width }, CSS_DPI / dpi);
  }

  #zoomFor(printed: Size, room: Size): number {
    switch (this.look.zoom) {
      case "auto":
        return Math.min(room.width, READING_WIDTH * Math.max(1, printed.width / printed.height)) / printed.width;
      case "width":
        return room.width / printed.width;
      case "page":
        return Math.min(room.width / printed.width, room.height / printed.height);
      default:
        return this.look.zoom;
    }
  }

  /** The zoom that a page has, whatever the mode. */
  zoomOf(index: number): number {
    const { zoom } = this.look;
    return typeof zoom === "number" ? zoom : this.box(index).width / this.#printedSize(index).width;
  }

  box(index: number): Box {
    return this.#boxes[index] ?? { left: 0, top: 0, width: 1, height: 1 };
  }

  /** A gap belongs to the row below it. */
  #rowAt(y: number): number {
    let [low, high] = [0, this.#bottoms.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (y < (this.#bottoms[middle] ?? 0)) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  indexAt({ x, y }: Point): number {
    return this.#indexOf(this.#rowAt(y), x < this.#spine ? 0 : this.#pagesInRow - 1);
  }

  indexesBetween(top: number, bottom: number): number[] {
    const [first, last] = [this.indexAt({ x: 0, y: top }), this.indexAt({ x: this.size.width, y: bottom })];
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  }

  /** The point to put in the middle of a window's top edge: the spine, if both pages then fit. */
  topOf(index: number, viewportWidth: number): Point {
    const { left, top, width } = this.box(index);
    return { x: 2 * width <= viewportWidth ? this.#spine : left + width / 2, y: top };
  }

  placeAt(point: Point, index = this.indexAt(point)): Place {
    const box = this.box(index);
    const shown = { x: (point.x - box.left) / box.width, y: (point.y - box.top) / box.height };
    return { index, ...turned(shown, (360 - this.look.rotation) % 360) };
  }

  pointOf(place: Place): Point {
    const [box, { x, y }] = [this.box(place.index), turned(place, this.look.rotation)];
    return { x: box.left + x * box.width, y: box.top + y * box.height };
  }

  /** The place of a pixel of a page whose size has been learnt. */
  placeOfPixel(index: number, pixel: Point): Place {
    const { size } = this.#known[index] ?? A4;
    return { index, x: pixel.x / size.width, y: pixel.y / size.height };
  }

  pixelOf({ index, x, y }: Place): Point {
    const { size } = this.#known[index] ?? A4;
    return { x: x * size.width, y: y * size.height };
  }
}

/** Turns a point of the unit square clockwise with it. */
function turned({ x, y }: Point, degrees: number): Point {
  return degrees === 0 ? { x, y } : turned({ x: 1 - y, y: x }, degrees - 90);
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
