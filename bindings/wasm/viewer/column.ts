// The elements of the pages. Only those near the window exist.

import type { Book } from "./book.js";
import type { Layout } from "./layout.js";
import { type PageListener, PageView } from "./page/page-view.js";
import type { Viewport } from "./viewport.js";

/** How long a zoom or a dragged scroll bar must rest before pages are drawn. */
const REST_MILLISECONDS = 100;

export class Column {
  readonly views = new Map<number, PageView>();
  #restTimer: number | undefined;

  constructor(
    private readonly book: Book,
    private readonly layout: Layout,
    private readonly viewport: Viewport,
    private readonly listener: PageListener,
  ) {}

  place(): void {
    for (const [index, view] of this.views) view.place(this.layout.box(index), this.layout.look);
  }

  draw(): void {
    clearTimeout(this.#restTimer);
    this.#restTimer = undefined;
    const { frame } = this.viewport;
    for (const view of this.#mount()) view.draw(frame);
  }

  drawAtRest(): void {
    this.#mount();
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => this.draw(), REST_MILLISECONDS);
  }

  drawUnlessMoving(): void {
    if (this.#restTimer === undefined) this.draw();
  }

  clear(): void {
    clearTimeout(this.#restTimer);
    for (const view of this.views.values()) view.remove();
    this.views.clear();
  }

  /** Returns the pages to draw. */
  #mount(): PageView[] {
    const { top, height } = this.viewport.frame;
    const near = this.layout.indexesBetween(top - height / 2, top + 2 * height);
    const { anchorNode = null, focusNode = null, isCollapsed } = getSelection() ?? {};
    for (const [index, view] of this.views) {
      if (near.includes(index)) continue;
      // The browser's own selection would lose its ends.
      if (!isCollapsed && (view.element.contains(anchorNode) || view.element.contains(focusNode))) {
        view.erase();
      } else {
        view.remove();
        this.views.delete(index);
      }
    }
    return near.map((index) => this.views.get(index) ?? this.#add(index));
  }

  #add(index: number): PageView {
    const view = new PageView(this.book, index, this.listener);
    const next = Math.min(...[...this.views.keys()].filter((other) => other > index));
    this.viewport.column.insertBefore(view.element, this.views.get(next)?.element ?? null);
    this.views.set(index, view);
    view.place(this.layout.box(index), this.layout.look);
    return view;
  }
}
