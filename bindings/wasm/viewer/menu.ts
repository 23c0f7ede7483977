// The menu of tools, and its choices of how to see the book.

import { byId, onClick } from "./dom.js";
import { hasHand, toggleHand } from "./hand.js";
import { SPREADS } from "./look.js";
import type { Scroller } from "./scroller.js";

export function bindMenu(scroller: Scroller, signal: AbortSignal): void {
  const menu = byId("menu");
  const isBlack = (): boolean => scroller.layout.look.layer === "black";
  const show = (): void => {
    byId("hand").ariaPressed = String(hasHand(scroller.element));
    byId("black").ariaPressed = String(isBlack());
    for (const spread of SPREADS) byId(`spread-${spread}`).ariaPressed = String(spread === scroller.layout.look.spread);
  };
  onClick("hand", () => toggleHand(scroller.element), signal);
  onClick("black", () => scroller.setLook({ layer: isBlack() ? "color" : "black" }), signal);
  onClick("rotate-right", () => scroller.rotate(90), signal);
  onClick("show-keys", () => byId<HTMLDialogElement>("keys").showModal(), signal);
  onClick("close-keys", () => byId<HTMLDialogElement>("keys").close(), signal);
  for (const spread of SPREADS) onClick(`spread-${spread}`, () => scroller.setLook({ spread }), signal);

  const close = (): void => void menu.togglePopover(false);
  menu.addEventListener("beforetoggle", show, { signal });
  menu.addEventListener("click", close, { signal, capture: true });
  signal.addEventListener("abort", close);
}
