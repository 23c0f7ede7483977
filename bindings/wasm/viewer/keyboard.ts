// The keys that the help dialog lists.

import { byId } from "./dom.js";
import type { Scroller } from "./scroller.js";
import type { Search } from "./search/search.js";
import type { Sidebar } from "./sidebar/sidebar.js";
import type { TextSelection } from "./text/selection.js";

interface Parts {
  scroller: Scroller;
  sidebar: Sidebar;
  search: Search;
  selection: TextSelection;
}

type Actions = Record<string, (() => void) | undefined>;

const SCROLL_KEYS = ["ArrowUp", "ArrowDown", "PageUp", "PageDown"];

export function bindKeyboard({ scroller, sidebar, search, selection }: Parts, signal: AbortSignal): void {
  const turn = (rows: number) => () => scroller.show(scroller.layout.turn(scroller.current, rows));
  const click = (id: string) => () => byId(id).click();
  const zooms: Actions = {
    "+": () => scroller.stepZoom(1),
    "=": () => scroller.stepZoom(1),
    "-": () => scroller.stepZoom(-1),
    "0": () => scroller.setLook({ zoom: "auto" }),
  };
  const withControl: Actions = {
    ...zooms,
    f: () => search.focus(),
    g: () => search.step(1),
    G: () => search.step(-1),
    s: click("download"),
    p: click("print"),
    o: click("show-opener"),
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
    w: () => scroller.setLook({ zoom: "width" }),
    f: () => scroller.setLook({ zoom: "page" }),
    r: () => scroller.rotate(90),
    R: () => scroller.rotate(-90),
    "/": () => search.focus(),
    n: () => search.step(1),
    N: () => search.step(-1),
    s: () => sidebar.toggle(),
    o: click("show-opener"),
    h: click("hand"),
    b: click("black"),
    "?": click("show-keys"),
  };

  const actionFor = (event: KeyboardEvent): Actions[string] => {
    const { ctrlKey, metaKey, altKey, shiftKey } = event;
    const [key, target] = [keyOf(event), document.activeElement];
    if (altKey || document.querySelector("dialog[open], :popover-open")) return undefined;
    if ((ctrlKey || metaKey) && key === "a" && !(target instanceof HTMLInputElement))
      return () => selection.selectAll();
    if (ctrlKey || metaKey) return withControl[key];
    if (key === "Escape") return () => (sidebar.coversPage ? sidebar.toggle() : search.end());
    if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) return undefined;
    const scrolls = SCROLL_KEYS.includes(key) && !byId("sidebar").contains(target);
    if (scrolls || target === document.body) scroller.element.focus();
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

/** A letter's case is that of Shift, whatever Caps Lock says. A letter of another script counts by its key's place. */
function keyOf({ key, code, shiftKey }: KeyboardEvent): string {
  if (!/^\p{L}$/u.test(key)) return key;
  const letter = /\p{sc=Latin}/u.test(key) ? key : code.replace(/^Key/, "");
  return shiftKey ? letter.toUpperCase() : letter.toLowerCase();
}
