// The moves that a search makes, and the way back from them.

import type { Hit } from "djvukit";
import type { Scroller } from "../scroller.js";
import { middleOf } from "../text/lines.js";
import type { Anchor } from "../viewport.js";

export class Excursion {
  /** Where the reader was. */
  readonly origin: Anchor;
  readonly #scroller: Scroller;
  #hasLeft = false;
  /** Where typing alone has led. */
  #preview: Anchor | undefined;
  #move = new AbortController();

  constructor(scroller: Scroller) {
    this.#scroller = scroller;
    this.origin = scroller.anchor;
  }

  /** Whether the reader has neither chosen a hit nor scrolled since typing moved the pages. */
  get isPreview(): boolean {
    return this.#preview !== undefined && this.#scroller.viewport.held === this.#preview;
  }

  /** Whether the reader had already scrolled past the hit. */
  isBehind({ page, boxes: [box] }: Hit): boolean {
    const { layout } = this.#scroller;
    if (page !== this.origin.place.index || !box) return false;
    return layout.pointOf(layout.placeOfPixel(page, middleOf(box))).y < layout.pointOf(this.origin.place).y;
  }

  /** Brings a hit into view. The first move is one that Back undoes. */
  async visit({ page, boxes: [box] }: Hit, isChosen: boolean): Promise<void> {
    this.stop();
    if (isChosen) this.#preview = undefined;
    const anchor = await this.#scroller.anchorFor(page, box ? middleOf(box) : { x: 0, y: 0 }, this.#move.signal);
    if (!anchor) return;
    if (!this.#hasLeft) this.#scroller.dispatchEvent(new Event("jump"));
    this.#hasLeft = true;
    this.#scroller.anchor = anchor;
    if (!isChosen) this.#preview = this.#scroller.viewport.held;
  }

  /** Gives up a move that still waits for its page. */
  stop(): void {
    this.#move.abort();
    this.#move = new AbortController();
  }

  undoPreview(): void {
    if (this.isPreview) this.#scroller.anchor = this.origin;
  }
}
