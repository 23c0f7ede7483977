// The hand tool, with which a drag moves the pages and selects nothing.

import { followDrag, isOnPages } from "./drag.js";

export function hasHand(scroller: HTMLElement): boolean {
  return scroller.classList.contains("hand");
}

export function toggleHand(scroller: HTMLElement): void {
  scroller.classList.toggle("hand");
}

export function bindHand(scroller: HTMLElement, signal: AbortSignal): void {
  const onPress = (press: MouseEvent): void => {
    if (!hasHand(scroller) || !isOnPages(press, scroller)) return;
    let last = press;
    const onMove = (move: MouseEvent): void => {
      scroller.scrollBy(last.clientX - move.clientX, last.clientY - move.clientY);
      last = move;
    };
    scroller.focus();
    followDrag(press, onMove, signal);
  };
  scroller.addEventListener("mousedown", onPress, { signal });
}
