// One page in the column: its picture, and over it the hits, the text and the links.

import type { Annotations, PageText, Rect, Report, Size } from "djvukit";
import { type Book, sentence } from "../book.js";
import { html, px } from "../dom.js";
import type { Box } from "../layout.js";
import { DEFAULT_LOOK, type Look } from "../look.js";
import { type Calls, type Failure, type PageInfo, Priority } from "../worker/protocol.js";
import { areaLayer, highlightLayer } from "./area-layer.js";
import { HitLayer } from "./hit-layer.js";
import { Picture } from "./picture.js";
import { TextLayer } from "./text-layer.js";
import { Troubles } from "./troubles.js";

export interface PageListener {
  onInfo(index: number, info: PageInfo): void;
  /** The page has a new layer for hits or for text. */
  onLayers(): void;
}

export class PageView {
  readonly element = html("section", "page");
  readonly hits = new HitLayer();
  text: TextLayer | undefined;
  readonly #book: Book;
  readonly #index: number;
  readonly #listener: PageListener;
  readonly #picture: Picture;
  readonly #troubles: Troubles;
  /** They are in pixels of the page, and are scaled and turned as a whole. */
  readonly #layers: (HTMLElement | SVGElement)[] = [];
  readonly #life = new AbortController();
  #state: "new" | "loading" | "failed" | "ready" = "new";
  #info: PageInfo | undefined;
  #box: Box = { left: 0, top: 0, width: 0, height: 0 };
  #look = DEFAULT_LOOK;

  constructor(book: Book, index: number, listener: PageListener) {
    this.#book = book;
    this.#index = index;
    this.#listener = listener;
    this.#picture = new Picture(book, index, {
      onReport: (report) => this.#showReport(report),
      onFailure: (failure) => this.#fail(failure),
    });
    this.#troubles = new Troubles(this.element, () => book.recovery.retry());
    Object.assign(this.element.dataset, { page: index + 1, label: book.label(index) });
    this.element.ariaLabel = `Page ${book.label(index)}`;
    this.element.append(this.#picture.element);
  }

  place(box: Box, look: Look): void {
    if (look.rotation !== this.#look.rotation) this.erase();
    this.#box = box;
    this.#look = look;
    const { left, top, width, height } = box;
    Object.assign(this.element.style, { left: px(left), top: px(top), width: px(width), height: px(height) });
    this.#placeLayers();
  }

  /** Draws what lies in or near `frame`, the window's box in the column. */
  draw(frame: Box): void {
    if (this.#state === "new") void this.#load();
    if (this.#state !== "ready") return;
    const box = this.#box;
    const device = (length: number): number => Math.round(length * devicePixelRatio);
    const size: Size = { width: device(box.width), height: device(box.height) };
    const [left, top] = [device(frame.left - box.left), device(frame.top - box.top)];
    const visible: Rect = { left, top, right: left + device(frame.width), bottom: top + device(frame.height) };
    this.#picture.draw(size, { rotate: this.#look.rotation, layer: this.#look.layer }, visible);
  }

  /** Frees the picture. */
  erase(): void {
    this.#picture.erase();
  }

  remove(): void {
    this.#life.abort();
    this.erase();
    this.element.remove();
  }

  async #load(): Promise<void> {
    this.#state = "loading";
    const { signal } = this.#life;
    const info = await this.#book.call("page", this.#index, { signal }).catch((failure) => this.#fail(failure));
    if (!info) return;
    const isFirstTime = !this.#info;
    this.#info = info;
    this.#state = "ready";
    this.#listener.onInfo(this.#index, info);
    if (!isFirstTime) return;
    this.#addLayers(this.hits.element);
    this.#loadOverlay("text", "The text", (text: PageText) => {
      this.text = new TextLayer(text);
      this.#addLayers(this.text.highlightElement, this.text.element);
    });
    this.#loadOverlay("annotations", "The links", ({ areas }: Annotations) => {
      if (areas.length > 0) this.#addLayers(highlightLayer(areas), areaLayer(areas, info.dpi, this.#book.url));
    });
  }

  #loadOverlay<M extends "text" | "annotations">(
    method: M,
    name: string,
    show: (result: Calls[M]["result"]) => void,
  ): void {
    this.#book.persist(method, this.#index, {
      signal: this.#life.signal,
      priority: Priority.overlay,
      onResult: (result) => {
        this.#troubles.clear(method);
        show(result);
      },
      onFailure: (failure, mayPass) =>
        this.#troubles.warn(method, `${name} cannot be read. ${sentence(failure)}`, mayPass),
    });
  }

  #addLayers(...layers: (HTMLElement | SVGElement)[]): void {
    this.#layers.push(...layers);
    this.element.append(...layers);
    this.#placeLayers();
    this.#listener.onLayers();
  }

  #placeLayers(): void {
    if (!this.#info) return;
    const { size } = this.#info;
    const { width, height } = this.#box;
    const { rotation } = this.#look;
    const [across, down] = rotation % 180 === 0 ? [width, height] : [height, width];
    const corner = [rotation === 90 || rotation === 180 ? width : 0, rotation >= 180 ? height : 0].map(px);
    const transform = `translate(${corner}) rotate(${rotation}deg) scale(${across / size.width}, ${down / size.height})`;
    for (const layer of this.#layers) {
      Object.assign(layer.style, { width: px(size.width), height: px(size.height), transform });
      if (layer instanceof SVGElement) layer.style.setProperty("--pixel", px(size.width / across));
    }
  }

  #showReport({ isComplete, warnings }: Report): void {
    this.#troubles.clear("picture");
    if (isComplete) return;
    const mayPass = this.#book.retryLater({ kind: "Damaged" }, this.#retry, this.#life.signal);
    this.#troubles.warn("picture", `Part of this page is lost. ${warnings.map(sentence).join(" ")}`, mayPass);
  }

  #fail(failure: Failure): void {
    this.#state = "failed";
    this.erase();
    const mayPass = this.#book.retryLater(failure, this.#retry, this.#life.signal);
    this.#troubles.fail("picture", `Page ${this.#book.label(this.#index)} cannot be shown`, sentence(failure), mayPass);
  }

  readonly #retry = (): void => {
    this.#troubles.showRetry("picture");
    this.erase();
    void this.#load();
  };
}
