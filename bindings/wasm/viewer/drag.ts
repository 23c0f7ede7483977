// Following the mouse from a press to the release.

/** A press that moves less than this is a click. */
const CLICK_PIXELS = 3;

/** Whether it is a press of the main button on the pages, and not on a scroll bar or on what has a use of its own. */
export function isOnPages(press: MouseEvent, scroller: HTMLElement): boolean {
  const { left, top } = scroller.getBoundingClientRect();
  const [x, y] = [press.clientX - left - scroller.clientLeft, press.clientY - top];
  const isOwn = press.target instanceof Element && press.target.closest(".error, .warning, .note, summary");
  return press.button === 0 && x >= 0 && x < scroller.clientWidth && y < scroller.clientHeight && !isOwn;
}

/** Calls `onMove` once the press has become a drag. The result is aborted at the release. */
export function followDrag(press: MouseEvent, onMove: (move: MouseEvent) => void, closed: AbortSignal): AbortSignal {
  const released = new AbortController();
  const signal = AbortSignal.any([released.signal, closed]);
  let isDrag = false;
  const move = (event: MouseEvent): void => {
    isDrag ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= CLICK_PIXELS;
    if (isDrag) onMove(event);
  };
  const release = (event: MouseEvent): void => {
    move(event);
    released.abort();
    if (isDrag || press.shiftKey) swallowClick();
  };
  press.preventDefault();
  addEventListener("mousemove", move, { signal });
  addEventListener("mouseup", release, { signal });
  addEventListener("blur", () => released.abort(), { signal });
  return signal;
}

/** A drag that begins and ends on a link must not follow it. */
function swallowClick(): void {
  const swallow = (click: Event): void => {
    click.preventDefault();
    click.stopPropagation();
  };
  addEventListener("click", swallow, { capture: true, once: true });
  const stop = (): void => removeEventListener("click", swallow, { capture: true });
  addEventListener("pointerdown", stop, { capture: true, once: true });
  setTimeout(stop);
}
