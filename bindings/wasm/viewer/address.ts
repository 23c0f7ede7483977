// Keeps `#page=14` in the address, and the very place in the history, for Back and for a reload.

import type { Book } from "./book.js";
import { pageHash, pageOfHash } from "./links.js";
import type { Scroller } from "./scroller.js";
import { lastVisit, remember, type Visit, visitTo } from "./visits.js";

/** Browsers limit how often the address may change. */
const DELAY_MILLISECONDS = 200;

/** Until the first book is shown. */
let isReload = performance.getEntriesByType("navigation").some((entry) => "type" in entry && entry.type === "reload");

export function bindAddress({ key }: Book, scroller: Scroller, signal: AbortSignal): void {
  let timer: number | undefined;
  let writtenAt = Number.NEGATIVE_INFINITY;
  const write = (): void => {
    clearTimeout(timer);
    writtenAt = performance.now();
    const visit: Visit = { book: key, look: scroller.layout.look, anchor: scroller.keptAnchor };
    remember(visit);
    // Back may just have led to another book's entry.
    if ((history.state?.book ?? key) !== key) return;
    // In Chromium a write cancels a Back or Forward that is under way, so none is made without need.
    const hash = pageHash(visit.anchor.place.index);
    const isWritten = hash === location.hash && JSON.stringify(visit) === JSON.stringify(history.state);
    if (!isWritten) history.replaceState(visit, "", hash);
  };
  const writeSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(write, DELAY_MILLISECONDS);
  };
  const read = (fallback?: Visit): void => {
    const page = pageOfHash(location.hash);
    const visit = visitTo(key, history.state) ?? (page === undefined ? fallback : undefined);
    if (visit) scroller.anchor = visit.anchor;
    else scroller.show(page ?? 0);
  };
  const push = (): void => {
    write();
    history.pushState({ book: key }, "", location.href);
    writeSoon();
  };

  // What is written while a page unloads reaches the storage, but not the history.
  if (isReload && visitTo(key, history.state)) history.replaceState(lastVisit(key) ?? history.state, "");
  isReload = false;
  const last = visitTo(key, history.state) ?? lastVisit(key);
  if (last) scroller.layout.look = last.look;
  scroller.viewport.arrange();
  read(last);
  write();

  scroller.element.addEventListener("scroll", writeSoon, { signal, passive: true });
  scroller.addEventListener("page", writeSoon);
  scroller.addEventListener("look", () => (performance.now() - writtenAt > DELAY_MILLISECONDS ? write() : writeSoon()));
  scroller.addEventListener("jump", push);
  addEventListener("popstate", () => read(), { signal });
  addEventListener("pagehide", write, { signal });
  signal.addEventListener("abort", write);
}
