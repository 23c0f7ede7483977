// The window on the column of pages, and the anchor that keeps the reader's place while the column changes.

import type { Point } from "djvukit";
import { byId, px } from "./dom.js";
import { type Box, type Layout, NO_SLACK, type Place } from "./layout.js";

/** A place of the document, held at a point of the window. */
export interface Anchor {
  place: Place;
  /** `x` counts from the middle of the window, and `y` from its top. */
  at: Point;
  /** A series of changes about the same point shares one anchor, so that rounding and clamping do not add up. */
  series?: string;
}

export class Viewport {
  readonly element = byId("scroller");
  readonly column = byId("pages");
  readonly #layout: Layout;
  #last: { anchor: Anchor; left: number; top: number } | undefined;

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  /** The window's box in the column. */
  get frame(): Box {
    const { scrollLeft: left, scrollTop: top, clientWidth: width, clientHeight: height } = this.element;
    return { left, top, width, height };
  }

  /** The last anchor, unless the reader has scrolled since. */
  get held(): Anchor | undefined {
    const { left, top } = this.frame;
    if (this.#last && Math.hypot(left - this.#last.left, top - this.#last.top) >= 1) this.#last = undefined;
    return this.#last?.anchor;
  }

  /** From the coordinates of an event to those of the column. */
  pointOf({ clientX, clientY }: { clientX: number; clientY: number }): Point {
    const { left, top } = this.column.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** The point of that page that is nearest to `point` of the column, held where it is. */
  anchorNear(point: Point, index: number, series?: string): Anchor {
    const { held, frame } = this;
    if (series && held?.series === series) return held;
    const { left, top, width, height } = this.#layout.box(index);
    const [x, y] = [clamp(point.x, left, left + width), clamp(point.y, top, top + height)];
    const at = { x: x - frame.left - frame.width / 2, y: y - frame.top };
    return { place: this.#layout.placeAt({ x, y }, index), at, series };
  }

  arrange(): void {
    this.#layout.arrange(this.frame);
    Object.assign(this.column.style, { width: px(this.#layout.size.width), height: px(this.#layout.size.height) });
  }

  /** Gives the column the slack without which `anchor` could not be put exactly. */
  makeRoom(anchor: Anchor): void {
    const [layout, { frame }] = [this.#layout, this];
    layout.slack = NO_SLACK;
    layout.arrange(frame);
    const { x, y } = this.#scrollFor(anchor);
    const beyond = (length: number): number => Math.max(0, Math.round(length));
    const [right, bottom] = [x + frame.width - layout.size.width, y + frame.height - layout.size.height];
    layout.slack = { left: beyond(-x), right: beyond(right), bottom: y > 0 ? beyond(bottom) : 0 };
  }

  /** Scrolls as near to it as the column allows. */
  put(anchor: Anchor): void {
    const { x, y } = this.#scrollFor(anchor);
    const { element } = this;
    // Even a scroll to where it is would end a fling.
    if (Math.abs(x - element.scrollLeft) >= 0.5) element.scrollLeft = x;
    if (Math.abs(y - element.scrollTop) >= 0.5) element.scrollTop = y;
    this.#last = { anchor, left: element.scrollLeft, top: element.scrollTop };
  }

  /** The page of the held anchor, or else the one most in view. `current` stays if it is wholly in view. */
  pageInView(current: number): number {
    const { held, frame } = this;
    if (held) return held.place.index;
    const shown = (start: number, length: number, from: number, room: number): number =>
      Math.max(Math.min(start + length, from + room) - Math.max(start, from), 0) / Math.min(length, room);
    const share = (index: number): number => {
      const { left, top, width, height } = this.#layout.box(index);
      return shown(top, height, frame.top, frame.height) * (0.1 + shown(left, width, frame.left, frame.width));
    };
    const visible = this.#layout.indexesBetween(frame.top, frame.top + frame.height);
    return visible.reduce((best, index) => (share(index) > share(best) + 0.01 ? index : best), current);
  }

  #scrollFor({ place, at }: Anchor): Point {
    const [{ x, y }, { width, height }] = [this.#layout.pointOf(place), this.frame];
    // An anchor may come from a larger window.
    return { x: x - width / 2 - clamp(at.x, -width / 2, width / 2), y: y - Math.min(at.y, height) };
  }
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}
