// The column of pages. Only those near the window exist as elements.

import type { Point, Rect } from "djvukit";
import type { Book } from "./book.js";
import { byId, px } from "./dom.js";
import { type Box, Layout, LEAST_ZOOM, MOST_ZOOM, type Place, type Zoom } from "./layout.js";
import type { Marks } from "./page/hit-layer.js";
import { PageView } from "./page/page-view.js";
import type { PageInfo } from "./worker/protocol.js";

/** How long a zoom or a dragged scroll bar must rest before pages are drawn. */
const REST_MILLISECONDS = 100;
const ZOOM_STEPS = [LEAST_ZOOM, 0.25, 0.33, 0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 8, 12, MOST_ZOOM];

/** Fires `page` when the current page changes, `layout` when sizes do, and `jump` just before a jump. */
export class Scroller extends EventTarget {
  readonly element = byId("scroller");
  readonly layout: Layout;
  current = 0;
  marksOn: (index: number) => Marks = () => ({ hits: [] });
  readonly #column = byId("pages");
  readonly #views = new Map<number, PageView>();
  readonly #book: Book;
  #lastTop = 0;
  #restTimer: number | undefined;

  constructor(book: Book, signal: AbortSignal) {
    super();
    this.#book = book;
    this.layout = new Layout(book.pageCount);
    this.element.addEventListener("scroll", () => this.#onScroll(), { signal, passive: true });
    const observer = new ResizeObserver(() => this.#rearrange(() => {}));
    observer.observe(this.element);
    this.#watchPixelRatio(signal);
    signal.addEventListener("abort", () => {
      observer.disconnect();
      clearTimeout(this.#restTimer);
      for (const view of this.#views.values()) view.remove();
    });
    this.#arrange();
  }

  /** The place at the middle of the window's top edge. */
  get place(): Place {
    return this.#placeAt(this.#topCenter());
  }

  set place(place: Place) {
    this.#put(place, this.#topCenter());
    this.#refresh();
  }

  /** Shows the top of a page. */
  show(wanted: number): void {
    const index = Math.max(0, Math.min(wanted, this.#book.pageCount - 1));
    this.#put({ index, x: 0.5, y: 0 }, { ...this.#topCenter(), y: this.layout.gap });
    this.#setCurrent(index);
    this.#refresh();
  }

  /** Shows a page so that Back returns here. */
  jump(index: number): void {
    this.dispatchEvent(new Event("jump"));
    this.show(index);
  }

  /** Brings a box of a page into view, unless it is there. */
  async reveal(index: number, rect: Rect | undefined, signal: AbortSignal): Promise<void> {
    const info = await this.#book.call("page", index, { signal }).catch(() => undefined);
    if (!info || !rect) return this.show(index);
    this.#learn(index, info);
    const center = { x: (rect.left + rect.right) / 2, y: (rect.top + rect.bottom) / 2 };
    const place = this.layout.placeOnPage(index, info.size, center);
    const point = this.layout.pointOf(place);
    const { left, top, width, height } = this.#window();
    const settle = (at: number, length: number): number =>
      at > 0.1 * length && at < 0.85 * length ? at : 0.4 * length;
    this.#put(place, { x: settle(point.x - left, width), y: settle(point.y - top, height) });
    this.#refresh();
  }

  /** `fixed` is the point of the window that stays where it is. */
  setZoom(zoom: Zoom, fixed?: Point): void {
    this.#rearrange(() => {
      this.layout.zoom = typeof zoom === "number" ? Math.max(LEAST_ZOOM, Math.min(zoom, MOST_ZOOM)) : zoom;
    }, fixed);
    if (zoom === "page") this.show(this.current);
  }

  zoomBy(factor: number, fixed: Point): void {
    this.setZoom(this.layout.zoomOf(this.#placeAt(fixed).index) * factor, fixed);
  }

  stepZoom(direction: 1 | -1): void {
    const now = this.layout.zoomOf(this.current);
    const next = direction > 0 ? ZOOM_STEPS.find((z) => z > now * 1.05) : ZOOM_STEPS.findLast((z) => z < now / 1.05);
    if (next) this.setZoom(next, { x: this.element.clientWidth / 2, y: this.element.clientHeight / 2 });
  }

  rotate(degrees: number): void {
    const { current } = this;
    this.#rearrange(() => {
      this.layout.rotation = (this.layout.rotation + degrees + 360) % 360;
    });
    this.show(current);
  }

  refreshMarks(): void {
    for (const [index, view] of this.#views) view.mark(this.marksOn(index));
  }

  #window(): Box {
    const { scrollLeft: left, scrollTop: top, clientWidth: width, clientHeight: height } = this.element;
    return { left, top, width, height };
  }

  #topCenter(): Point {
    return { x: this.element.clientWidth / 2, y: 0 };
  }

  #placeAt({ x, y }: Point): Place {
    return this.layout.placeAt({ x: this.element.scrollLeft + x, y: this.element.scrollTop + y });
  }

  /** Scrolls so that `place` is at that point of the window. */
  #put(place: Place, at: Point): void {
    const { x, y } = this.layout.pointOf(place);
    const { left, top } = this.#window();
    // Even a scroll to where it is would end a fling.
    if (Math.abs(x - at.x - left) >= 0.5) this.element.scrollLeft = x - at.x;
    if (Math.abs(y - at.y - top) >= 0.5) this.element.scrollTop = y - at.y;
    this.#lastTop = this.element.scrollTop;
  }

  #arrange(): void {
    this.layout.arrange(this.#window());
    Object.assign(this.#column.style, { width: px(this.layout.size.width), height: px(this.layout.size.height) });
    for (const [index, view] of this.#views) view.place(this.layout.box(index), this.layout.rotation);
  }

  #rearrange(change: () => void, fixed?: Point): void {
    this.#keepingPlace(change, fixed);
    this.#refreshAtRest();
    this.dispatchEvent(new Event("layout"));
  }

  #keepingPlace(change: () => void, fixed?: Point): void {
    const at = fixed ?? { ...this.#topCenter(), y: this.layout.gap };
    const kept = this.#placeAt(at);
    const staysCentered = !fixed && typeof this.layout.zoom !== "number";
    change();
    this.#arrange();
    this.#put(staysCentered ? { ...kept, x: 0.5 } : kept, at);
  }

  #learn(index: number, info: PageInfo): void {
    if (this.layout.learn(index, info)) this.#keepingPlace(() => {});
    if (this.#restTimer === undefined) this.#refresh();
  }

  #watchPixelRatio(signal: AbortSignal): void {
    const onChange = (): void => {
      this.#rearrange(() => {});
      this.#watchPixelRatio(signal);
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", onChange, { signal, once: true });
  }

  #onScroll(): void {
    const { top, height } = this.#window();
    const isFlying = Math.abs(top - this.#lastTop) > height;
    this.#lastTop = top;
    if (isFlying) this.#refreshAtRest();
    else if (this.#restTimer === undefined) this.#refresh();
  }

  #refreshAtRest(): void {
    this.#mount();
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => this.#refresh(), REST_MILLISECONDS);
  }

  #refresh(): void {
    clearTimeout(this.#restTimer);
    this.#restTimer = undefined;
    const frame = this.#window();
    for (const view of this.#mount()) view.draw(frame);
  }

  /** Returns the pages to draw. */
  #mount(): PageView[] {
    const { top, height } = this.#window();
    const near = this.layout.indexesBetween(top - height / 2, top + 2 * height);
    const selection = getSelection();
    for (const [index, view] of this.#views) {
      if (near.includes(index)) continue;
      // The text of a selection must stay, or it would be missing from the copy.
      if (selection && !selection.isCollapsed && selection.containsNode(view.element, true)) {
        view.erase();
      } else {
        view.remove();
        this.#views.delete(index);
      }
    }
    this.#setCurrent(this.#mostVisible());
    return near.map((index) => this.#views.get(index) ?? this.#add(index));
  }

  #add(index: number): PageView {
    const view = new PageView(this.#book, index, (info) => this.#learn(index, info));
    const next = Math.min(...[...this.#views.keys()].filter((other) => other > index));
    this.#column.insertBefore(view.element, this.#views.get(next)?.element ?? null);
    this.#views.set(index, view);
    view.place(this.layout.box(index), this.layout.rotation);
    view.mark(this.marksOn(index));
    return view;
  }

  /** A page that is wholly in view stays the current one. */
  #mostVisible(): number {
    const { top, height } = this.#window();
    const share = (index: number): number => {
      const box = this.layout.box(index);
      const shown = Math.min(box.top + box.height, top + height) - Math.max(box.top, top);
      return shown / Math.min(box.height, height);
    };
    const visible = this.layout.indexesBetween(top, top + height);
    return visible.reduce((best, index) => (share(index) > share(best) + 0.01 ? index : best), this.current);
  }

  #setCurrent(index: number): void {
    if (index === this.current) return;
    this.current = index;
    this.dispatchEvent(new Event("page"));
  }
}
