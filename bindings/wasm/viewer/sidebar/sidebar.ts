// The tabs beside the pages; on a phone, a drawer over them.

import { byId, narrow, onClick } from "../dom.js";

const TABS = ["outline", "thumbnails", "results"] as const;
type Tab = (typeof TABS)[number];

export class Sidebar {
  readonly #element = byId("sidebar");
  /** The tab to return to when the results go. */
  #home: Tab = "thumbnails";
  #selected: Tab = "thumbnails";
  #wasChosen = false;

  constructor(startsOpen: boolean, signal: AbortSignal) {
    for (const tab of TABS) {
      byId(`${tab}-tab`).hidden = tab !== "thumbnails";
      onClick(`${tab}-tab`, () => this.#choose(tab), signal);
    }
    onClick("toggle-sidebar", () => this.toggle(), signal);
    onClick("scrim", () => this.toggle(), signal);
    narrow.addEventListener("change", () => this.uncoverPage(), { signal });
    this.#select("thumbnails");
    this.#setOpen(startsOpen && !narrow.matches);
  }

  get coversPage(): boolean {
    return narrow.matches && !this.#element.hidden;
  }

  toggle(): void {
    this.#setOpen(Boolean(this.#element.hidden));
  }

  uncoverPage(): void {
    if (this.coversPage) this.toggle();
  }

  /** Adds a tab and turns to it, or takes it away. */
  offer(tab: "outline" | "results", isOffered: boolean): void {
    byId(`${tab}-tab`).hidden = !isOffered;
    if (!isOffered) {
      if (this.#selected === tab) this.#select(this.#home);
    } else if (tab === "results" || (!this.#wasChosen && this.#selected !== "results")) {
      this.#select(tab);
    }
  }

  #choose(tab: Tab): void {
    this.#wasChosen = true;
    this.#select(tab);
  }

  #select(selected: Tab): void {
    this.#selected = selected;
    if (selected !== "results") this.#home = selected;
    for (const tab of TABS) {
      byId(`${tab}-tab`).ariaSelected = String(tab === selected);
      byId(tab).hidden = tab !== selected;
    }
    this.#showCurrent();
  }

  #setOpen(isOpen: boolean): void {
    if (!isOpen && this.#element.contains(document.activeElement)) byId("scroller").focus();
    this.#element.hidden = !isOpen;
    byId("toggle-sidebar").ariaExpanded = String(isOpen);
    this.#showCurrent();
  }

  #showCurrent(): void {
    byId(this.#selected).querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  }
}
