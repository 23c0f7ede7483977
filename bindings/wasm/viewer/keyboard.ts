// The keys that the help dialog lists.

import { byId } from "./dom.js";
import type { Scroller } from "./scroller.js";
import type { Search } from "./search.js";
import type { Sidebar } from "./sidebar/sidebar.js";

type Actions = Record<string, (() => void) | undefined>;

const SCROLL_KEYS = ["ArrowUp", "ArrowDown", "PageUp", "PageDown"];

export function bindKeyboard(scroller: Scroller, sidebar: Sidebar, search: Search, signal: AbortSignal): void {
  const turn = (pages: number) => () => scroller.show(scroller.current + pages);
  const zooms: Actions = {
    "+": () => scroller.stepZoom(1),
    "=": () => scroller.stepZoom(1),
    "-": () => scroller.stepZoom(-1),
    "0": () => scroller.setZoom("auto"),
  };
  const withControl: Actions = {
    ...zooms,
    f: () => search.focus(),
    g: () => search.step(1),
    G: () => search.step(-1),
    o: () => byId("show-opener").click(),
  };
  const plain: Actions = {
    ...zooms,
    ArrowLeft: turn(-1),
    ArrowRight: turn(1),
    k: turn(-1),
    j: turn(1),
    Home: () => scroller.jump(0),
    End: () => scroller.jump(Number.POSITIVE_INFINITY),
    g: () => byId("page").focus(),
    w: () => scroller.setZoom("width"),
    f: () => scroller.setZoom("page"),
    r: () => scroller.rotate(90),
    R: () => scroller.rotate(-90),
    "/": () => search.focus(),
    n: () => search.step(1),
    N: () => search.step(-1),
    s: () => sidebar.toggle(),
    o: () => byId("show-opener").click(),
    "?": () => byId("show-keys").click(),
  };

  const actionFor = ({ key, target, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): Actions[string] => {
    if (altKey || document.querySelector("dialog[open]")) return undefined;
    if (ctrlKey || metaKey) return withControl[key];
    if (key === "Escape") return () => (sidebar.coversPage ? sidebar.toggle() : search.end());
    if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) return undefined;
    if (SCROLL_KEYS.includes(key) && !byId("sidebar").contains(target as Node)) scroller.element.focus();
    const isSideways = key === "ArrowLeft" || key === "ArrowRight";
    // These keys have another use there: to extend a selection, or to pan a wide page.
    if (shiftKey && key.length > 1) return undefined;
    if (isSideways && scroller.layout.box(scroller.current).width > scroller.element.clientWidth) return undefined;
    return plain[key];
  };
  const onKey = (event: KeyboardEvent): void => {
    const action = event.defaultPrevented ? undefined : actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  };
  addEventListener("keydown", onKey, { signal });
}
