// Zooming by wheel, touchpad and two fingers.

import type { Scroller } from "./scroller.js";

export function bindGestures(scroller: Scroller, signal: AbortSignal): void {
  const { element } = scroller;

  // A touchpad's pinch arrives as small steps of the wheel with Ctrl, and a mouse's notch as one large step.
  const onWheel = (event: WheelEvent): void => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const step = Math.max(-20, Math.min(event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 20), 20));
    scroller.zoomBy(Math.exp(-step / 100), event);
  };
  element.addEventListener("wheel", onWheel, { signal, passive: false });

  let spread: number | undefined;
  const onTouch = (event: TouchEvent): void => {
    const [one, other] = event.touches;
    const before = spread;
    spread = one && other && Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
    if (!one || !other || !before || !spread || event.type !== "touchmove") return;
    if (event.cancelable) event.preventDefault();
    scroller.zoomBy(spread / before, {
      clientX: (one.clientX + other.clientX) / 2,
      clientY: (one.clientY + other.clientY) / 2,
    });
  };
  for (const type of ["touchstart", "touchmove", "touchend", "touchcancel"] as const) {
    element.addEventListener(type, onTouch, { signal, passive: type !== "touchmove" });
  }
}
