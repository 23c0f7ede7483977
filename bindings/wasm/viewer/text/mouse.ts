// Selecting with the mouse: the words from the press to the release, in reading order.

import { followDrag, isOnPages } from "../drag.js";
import { hasHand } from "../hand.js";
import type { Place } from "../layout.js";
import type { Scroller } from "../scroller.js";
import type { Line } from "./lines.js";
import { targetAt } from "./pointing.js";
import { compare, type Extent, type TextSelection } from "./selection.js";

/** What the pointer means at one end of a drag. It has no line on a page whose text is empty, or has not come yet. */
interface End extends Extent {
  place: Place;
  line?: Line;
}

/** The pixels scrolled in a millisecond, for each pixel that the pointer is beyond the window. */
const SCROLL_RATE = 0.02;
/** Scrolling begins this near the window's edge, since a pointer cannot leave a full screen. */
const EDGE_PIXELS = 4;

export function bindMouse(scroller: Scroller, selection: TextSelection, signal: AbortSignal): void {
  const { element, layout, viewport } = scroller;
  /** Where the last plain press was, from which a press with Shift extends. */
  let from: End | undefined;
  let takesLines = false;

  const endAt = (place: Place, home?: End): End => {
    const page = place.index;
    const text = scroller.views.get(page)?.text?.text;
    const guess = place.y < 0.5 ? 0 : Number.POSITIVE_INFINITY;
    const homeLine = home?.place.index === page ? home.line : undefined;
    const target = text ? targetAt(text, layout.pixelOf(place), homeLine) : { start: guess, end: guess };
    const { start, end } = (takesLines && target.line) || target;
    return { place, line: target.line, start: { page, offset: start }, end: { page, offset: end } };
  };
  const placeOf = (event: MouseEvent): Place => layout.placeAt(viewport.pointOf(event));
  const extendTo = (event: MouseEvent): void => {
    if (!from) return;
    if (!from.line && scroller.views.get(from.place.index)?.text) from = endAt(from.place);
    const to = endAt(placeOf(event), from);
    selection.extent = {
      start: compare(from.start, to.start) < 0 ? from.start : to.start,
      end: compare(from.end, to.end) > 0 ? from.end : to.end,
    };
  };

  const onPress = (press: MouseEvent): void => {
    if (hasHand(element) || !isOnPages(press, element)) return;
    element.focus();
    const extendsLast = press.shiftKey && from !== undefined;
    selection.extent = undefined;
    if (!extendsLast) {
      takesLines = press.detail >= 3;
      from = endAt(placeOf(press));
    }
    if (extendsLast || press.detail >= 2) extendTo(press);

    let pointer: MouseEvent | undefined;
    const onMove = (move: MouseEvent): void => {
      pointer = move;
      extendTo(move);
    };
    const pressed = followDrag(press, onMove, signal);
    const refresh = (): void => extendTo(pointer ?? press);
    element.addEventListener("scroll", refresh, { signal: pressed });
    scroller.addEventListener("layers", () => pointer && refresh(), { signal: pressed });
    scrollAtEdges(element, () => pointer, pressed);
  };
  element.addEventListener("mousedown", onPress, { signal });
  selection.addEventListener("browser", () => {
    from = undefined;
  });
}

function scrollAtEdges(element: HTMLElement, pointerNow: () => MouseEvent | undefined, signal: AbortSignal): void {
  const beyond = (at: number, start: number, length: number): number =>
    Math.min(at - start - EDGE_PIXELS, 0) + Math.max(at - start - length + EDGE_PIXELS, 0);
  let before = performance.now();
  const step = (): void => {
    if (signal.aborted) return;
    const [pointer, now] = [pointerNow(), performance.now()];
    const { left, top } = element.getBoundingClientRect();
    const rate = SCROLL_RATE * Math.min(now - before, 100);
    const x = pointer ? beyond(pointer.clientX, left, element.clientWidth) : 0;
    const y = pointer ? beyond(pointer.clientY, top, element.clientHeight) : 0;
    if (x || y) element.scrollBy(Math.sign(x) + x * rate, Math.sign(y) + y * rate);
    before = now;
    requestAnimationFrame(step);
  };
  requestAnimationFrame(step);
}
