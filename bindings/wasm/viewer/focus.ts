// Gives the keyboard back to the pages once the mouse has worked a control. One reached by Tab keeps it.

import { byId } from "./dom.js";

/** In windows; a line is a twentieth. */
const SCROLLS: Record<string, number | undefined> = {
  ArrowUp: -0.05,
  ArrowDown: 0.05,
  PageUp: -0.9,
  PageDown: 0.9,
  " ": 0.9,
};

export function bindFocus(pages: HTMLElement, signal: AbortSignal): void {
  const reader = byId("reader");
  const menu = byId<HTMLSelectElement>("zoom");
  let isByTab = false;
  const giveBack = (): void => {
    const { activeElement } = document;
    const isBusy = document.querySelector("dialog[open], :popover-open") || activeElement instanceof HTMLInputElement;
    if (!isBusy && !pages.contains(activeElement)) pages.focus();
  };
  const onClick = ({ detail, target }: MouseEvent): void => {
    if (detail > 0 && target instanceof Element && target.closest("button")) giveBack();
  };
  // A menu that was opened and left as it was fires no event, and still has the focus.
  const onMenuKey = (event: KeyboardEvent): void => {
    if (isByTab || event.key === "Tab" || event.key === "Shift" || isOpen(menu)) return;
    pages.focus();
    const scroll = SCROLLS[event.key];
    if (scroll === undefined) return;
    event.preventDefault();
    pages.scrollBy(0, (event.shiftKey ? -1 : 1) * scroll * pages.clientHeight);
  };
  const onUse = (event: Event): void => {
    if (event.type === "pointerdown") isByTab = false;
    else if ((event as KeyboardEvent).key === "Tab") isByTab = true;
  };
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, onUse, { signal, capture: true });
  addEventListener("click", onClick, { signal });
  menu.addEventListener("keydown", onMenuKey, { signal });
  menu.addEventListener("change", () => isByTab || pages.focus(), { signal });
  reader.addEventListener("toggle", () => isByTab || giveBack(), { signal, capture: true });
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.addEventListener("close", () => isByTab || giveBack(), { signal });
  }
}

function isOpen(menu: HTMLSelectElement): boolean {
  return CSS.supports("selector(:open)") && menu.matches(":open");
}
