// The selected text, as two positions in the book. It does not depend on which pages exist as elements.
//
// The browser's own selection only mirrors it, for the context menu and for screen readers. When the browser changes
// its own, as with the handles of a touch screen, this one follows.

import type { TextLayer } from "../page/text-layer.js";
import type { Scroller } from "../scroller.js";
import type { Span } from "./lines.js";

/** An offset may lie past the end of the page's text. */
export interface Position {
  page: number;
  offset: number;
}

export interface Extent {
  start: Position;
  end: Position;
}

export function compare(a: Position, b: Position): number {
  return a.page - b.page || (a.offset === b.offset ? 0 : a.offset - b.offset);
}

/** The part of a page's text that `extent` holds. */
export function spanOn(page: number, extent: Extent | undefined): Span | undefined {
  if (!extent || page < extent.start.page || page > extent.end.page) return undefined;
  const { start, end } = extent;
  return {
    start: page === start.page ? start.offset : 0,
    end: page === end.page ? end.offset : Number.POSITIVE_INFINITY,
  };
}

/** Fires `browser` when it has followed the browser's. */
export class TextSelection extends EventTarget {
  #extent: Extent | undefined;
  /** The ends of the browser's selection, as last seen or set. */
  #ends: unknown[] = [];
  #isOurs = false;
  readonly #scroller: Scroller;

  constructor(scroller: Scroller, signal: AbortSignal) {
    super();
    this.#scroller = scroller;
    scroller.addEventListener("layers", () => {
      this.#followBrowser();
      this.#show();
    });
    document.addEventListener("selectionchange", () => this.#followBrowser(), { signal });
    document.addEventListener("selectstart", (event) => this.#onSelectStart(event), { signal });
  }

  get extent(): Extent | undefined {
    this.#followBrowser();
    return this.#extent;
  }

  set extent(extent: Extent | undefined) {
    this.#extent = extent && compare(extent.start, extent.end) < 0 ? extent : undefined;
    this.#isOurs = this.#extent !== undefined;
    if (!this.#isOurs) getSelection()?.removeAllRanges();
    this.#show();
    this.#ends = browserEnds();
  }

  selectAll(): void {
    const last = this.#scroller.layout.turn(0, Number.POSITIVE_INFINITY);
    this.extent = { start: { page: 0, offset: 0 }, end: { page: last, offset: Number.POSITIVE_INFINITY } };
  }

  /** Only the "Select all" of a browser's menus begins at the root. */
  #onSelectStart(event: Event): void {
    const isAtRoot = event.target instanceof Node && event.target.contains(document.body);
    if (!isAtRoot || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    this.selectAll();
  }

  /** In the order of the pages. */
  #layers(): [number, TextLayer][] {
    const views = [...this.#scroller.views].sort(([a], [b]) => a - b);
    return views.flatMap(([page, { text }]) => (text ? [[page, text]] : []));
  }

  #show(): void {
    const ranges = this.#layers().flatMap(([page, layer]) => {
      const span = spanOn(page, this.#extent);
      layer.highlight(span);
      return (span && layer.rangeOf(span)) ?? [];
    });
    // Setting the selection would take the caret from a field.
    if (!this.#isOurs || document.activeElement instanceof HTMLInputElement) return;
    const [first, last] = [ranges[0], ranges.at(-1)];
    if (first && last)
      getSelection()?.setBaseAndExtent(first.startContainer, first.startOffset, last.endContainer, last.endOffset);
    else getSelection()?.removeAllRanges();
    this.#ends = browserEnds();
  }

  #followBrowser(): void {
    const ends = browserEnds();
    if (ends.every((end, index) => end === this.#ends[index])) return;
    const selection = getSelection();
    const range = selection && !selection.isCollapsed ? selection.getRangeAt(0) : undefined;
    const parts = this.#layers().flatMap(([page, layer]) => {
      const span = range && layer.spanOf(range);
      return span ? [{ start: { page, offset: span.start }, end: { page, offset: span.end } }] : [];
    });
    const [first, last] = [parts[0], parts.at(-1)];
    this.#extent = first && last && { start: first.start, end: last.end };
    this.#isOurs = false;
    this.#ends = ends;
    this.#show();
    this.dispatchEvent(new Event("browser"));
  }
}

function browserEnds(): unknown[] {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return [null, 0, null, 0];
  return [selection.anchorNode, selection.anchorOffset, selection.focusNode, selection.focusOffset];
}
