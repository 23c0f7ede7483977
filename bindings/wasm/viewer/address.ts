// Keeps `#page=14` in the address, and lets Back return from a jump to the very place.

import type { Place } from "./layout.js";
import { pageHash, pageOfHash } from "./links.js";
import type { Scroller } from "./scroller.js";

/** Browsers limit how often the address may change. */
const DELAY_MILLISECONDS = 200;

export function bindAddress(scroller: Scroller, signal: AbortSignal): void {
  let timer: number | undefined;
  const write = (): void => history.replaceState({ place: scroller.place }, "", pageHash(scroller.current));
  const writeSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(write, DELAY_MILLISECONDS);
  };
  const read = (): void => {
    const place: Place | undefined = history.state?.place;
    if (place) scroller.place = place;
    else scroller.show(pageOfHash(location.hash) ?? 0);
  };
  const push = (): void => {
    write();
    history.pushState(null, "", location.href);
    writeSoon();
  };
  scroller.element.addEventListener("scroll", writeSoon, { signal, passive: true });
  scroller.addEventListener("page", writeSoon);
  scroller.addEventListener("jump", push);
  addEventListener("popstate", read, { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));
  read();
}
