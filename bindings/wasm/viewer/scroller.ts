// Moving about in a book, and changing how it is shown, without losing the reader's place.

import type { Point } from "djvukit";
import type { Book } from "./book.js";
import { Column } from "./column.js";
import { Layout, NO_SLACK } from "./layout.js";
import { LEAST_ZOOM, type Look, MOST_ZOOM, nextZoom } from "./look.js";
import type { PageView } from "./page/page-view.js";
import { type Anchor, clamp, Viewport } from "./viewport.js";
import type { PageInfo } from "./worker/protocol.js";

/**
 * Fires `page` when the current page changes, `look` when the look does, `layers` when a page has new layers to mark,
 * and `jump` just before a move that Back should undo.
 */
export class Scroller extends EventTarget {
  readonly layout: Layout;
  readonly viewport: Viewport;
  readonly element: HTMLElement;
  readonly views: ReadonlyMap<number, PageView>;
  current = 0;
  readonly #column: Column;
  readonly #book: Book;
  #lastTop = 0;

  constructor(book: Book, signal: AbortSignal) {
    super();
    this.#book = book;
    this.layout = new Layout(book.pageCount);
    this.viewport = new Viewport(this.layout);
    this.element = this.viewport.element;
    this.#column = new Column(book, this.layout, this.viewport, {
      onInfo: (index, info) => this.#learn(index, info),
      onLayers: () => this.#fire("layers"),
    });
    this.views = this.#column.views;
    this.element.addEventListener("scroll", () => this.#onScroll(), { signal, passive: true });
    const observer = new ResizeObserver(() => this.#resize());
    observer.observe(this.element);
    this.#watchPixelRatio(signal);
    signal.addEventListener("abort", () => {
      observer.disconnect();
      this.#column.clear();
    });
    this.viewport.arrange();
  }

  /** Where the reader is: the top of what shows of the current page. */
  get anchor(): Anchor {
    return this.#anchorAt(this.layout.gap);
  }

  set anchor(anchor: Anchor) {
    this.#put({ ...anchor, place: { ...anchor.place, index: this.#existing(anchor.place.index) } });
    this.#column.draw();
  }

  /** Shows the top of a page. */
  show(wanted: number): void {
    const [{ layout }, index] = [this, this.#existing(wanted)];
    const place = layout.placeAt(layout.topOf(index, this.viewport.frame.width), index);
    this.anchor = { place, at: { x: 0, y: layout.gap } };
  }

  /** Shows a page so that Back returns here. */
  jump(index: number): void {
    this.#fire("jump");
    this.show(index);
  }

  /** The anchor that shows a pixel of a page, or `undefined` if that is in view. */
  async anchorFor(index: number, pixel: Point, signal: AbortSignal): Promise<Anchor | undefined> {
    const info = await this.#book.call("page", index, { signal }).catch(() => undefined);
    if (info) this.#learn(index, info);
    const place = this.layout.placeOfPixel(index, pixel);
    const [point, { left, top, width, height }] = [this.layout.pointOf(place), this.viewport.frame];
    const [x, y] = [point.x - left, point.y - top];
    const settle = (at: number, length: number): number =>
      at > 0.1 * length && at < 0.85 * length ? at : 0.4 * length;
    const at = { x: settle(x, width), y: settle(y, height) };
    return at.x === x && at.y === y ? undefined : { place, at: { ...at, x: at.x - width / 2 } };
  }

  setLook(change: Partial<Look>, anchor = this.keptAnchor): void {
    this.layout.slack = NO_SLACK;
    this.layout.look = { ...this.layout.look, ...change };
    this.#rearrange(anchor);
    if (change.zoom === "page") this.show(this.current);
    this.#column.drawAtRest();
    this.#fire("look");
  }

  /** Zooms so that the point of the document under the pointer stays there. */
  zoomBy(factor: number, pointer: { clientX: number; clientY: number }): void {
    const { layout, viewport } = this;
    const point = viewport.pointOf(pointer);
    const anchor = viewport.anchorNear(point, layout.indexAt(point), `${pointer.clientX},${pointer.clientY}`);
    const now = layout.zoomOf(anchor.place.index);
    // A mode that fits a huge page may have gone below the least zoom.
    layout.look = { ...layout.look, zoom: clamp(now * factor, Math.min(now, LEAST_ZOOM), MOST_ZOOM) };
    viewport.makeRoom(anchor);
    this.#rearrange(anchor);
    this.#column.drawAtRest();
    this.#fire("look");
  }

  stepZoom(direction: 1 | -1): void {
    const zoom = nextZoom(this.layout.zoomOf(this.current), direction);
    if (zoom) this.setLook({ zoom }, this.#middleAnchor);
  }

  rotate(degrees: number): void {
    this.setLook({ rotation: (this.layout.look.rotation + degrees + 360) % 360 }, this.#middleAnchor);
    if (this.layout.look.zoom === "page") this.show(this.current);
  }

  /** As `anchor`, but the very same until the reader scrolls, however the layout changes. */
  get keptAnchor(): Anchor {
    return this.viewport.held ?? this.anchor;
  }

  get #middleAnchor(): Anchor {
    return this.#anchorAt(this.viewport.frame.height / 2, "middle");
  }

  #anchorAt(y: number, series?: string): Anchor {
    const { left, top, width } = this.viewport.frame;
    return this.viewport.anchorNear(
      { x: left + width / 2, y: top + y },
      this.viewport.pageInView(this.current),
      series,
    );
  }

  #existing(index: number): number {
    return clamp(index, 0, this.#book.pageCount - 1);
  }

  #put(anchor: Anchor): void {
    this.viewport.put(anchor);
    this.#lastTop = this.element.scrollTop;
    this.#follow();
  }

  #rearrange(anchor: Anchor): void {
    this.viewport.arrange();
    this.#column.place();
    this.#put(anchor);
  }

  #resize(): void {
    this.#rearrange(this.keptAnchor);
    this.#column.drawAtRest();
  }

  #learn(index: number, info: PageInfo): void {
    const anchor = this.keptAnchor;
    if (this.layout.learn(index, info)) this.#rearrange(anchor);
    this.#column.drawUnlessMoving();
  }

  #watchPixelRatio(signal: AbortSignal): void {
    const onChange = (): void => {
      this.#resize();
      this.#watchPixelRatio(signal);
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", onChange, { signal, once: true });
  }

  #onScroll(): void {
    const { top, height } = this.viewport.frame;
    const isFlying = Math.abs(top - this.#lastTop) > height;
    this.#lastTop = top;
    if (isFlying) this.#column.drawAtRest();
    else this.#column.drawUnlessMoving();
    this.#follow();
  }

  #follow(): void {
    const index = this.viewport.pageInView(this.current);
    if (index === this.current) return;
    this.current = index;
    this.#fire("page");
  }

  #fire(type: "page" | "look" | "layers" | "jump"): void {
    this.dispatchEvent(new Event(type));
  }
}
