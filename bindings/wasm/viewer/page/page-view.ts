// One page in the column: its picture, and over it the hits, the text and the links.

import type { Rect, Report, Size } from "djvukit";
import { type Book, sentence } from "../book.js";
import { html, px } from "../dom.js";
import type { Box } from "../layout.js";
import { type Failure, type PageInfo, Priority } from "../worker/protocol.js";
import { areaLayer, highlightLayer } from "./area-layer.js";
import { HitLayer, type Marks } from "./hit-layer.js";
import { Picture } from "./picture.js";
import { textLayer } from "./text-layer.js";

export class PageView {
  readonly element = html("section", "page");
  readonly #book: Book;
  readonly #index: number;
  readonly #onInfo: (info: PageInfo) => void;
  readonly #picture: Picture;
  readonly #hits = new HitLayer();
  /** They are in pixels of the page, and are scaled and turned as a whole. */
  readonly #layers: (HTMLElement | SVGElement)[] = [];
  #life = new AbortController();
  #state: "new" | "loading" | "failed" | PageInfo = "new";
  #box: Box = { left: 0, top: 0, width: 0, height: 0 };
  #rotation = 0;

  constructor(book: Book, index: number, onInfo: (info: PageInfo) => void) {
    this.#book = book;
    this.#index = index;
    this.#onInfo = onInfo;
    this.#picture = new Picture(book, index, {
      onReport: (report) => this.#showReport(report),
      onFailure: (failure) => this.#fail(failure),
    });
    Object.assign(this.element.dataset, { page: index + 1, label: book.label(index) });
    this.element.ariaLabel = `Page ${book.label(index)}`;
    this.element.append(this.#picture.element);
  }

  place(box: Box, rotation: number): void {
    if (rotation !== this.#rotation) this.erase();
    this.#box = box;
    this.#rotation = rotation;
    const { left, top, width, height } = box;
    Object.assign(this.element.style, { left: px(left), top: px(top), width: px(width), height: px(height) });
    this.#placeLayers();
  }

  /** Draws what lies in or near `frame`, the window's box in the column. */
  draw(frame: Box): void {
    if (this.#state === "new") void this.#load();
    if (typeof this.#state === "string") return;
    const box = this.#box;
    const device = (length: number): number => Math.round(length * devicePixelRatio);
    const size: Size = { width: device(box.width), height: device(box.height) };
    const [left, top] = [device(frame.left - box.left), device(frame.top - box.top)];
    const visible: Rect = { left, top, right: left + device(frame.width), bottom: top + device(frame.height) };
    this.#picture.draw(size, this.#rotation, visible);
  }

  mark(marks: Marks): void {
    this.#hits.show(marks);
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
    this.#state = info;
    this.#addLayers(this.#hits.element);
    this.#onInfo(info);

    const options = { signal, priority: Priority.overlay };
    const [text, annotations] = await Promise.allSettled([
      this.#book.call("text", this.#index, options),
      this.#book.call("annotations", this.#index, options),
    ]);
    if (text.status === "fulfilled") this.#addLayers(textLayer(text.value));
    else this.#warn(`The text cannot be read. ${sentence(text.reason)}`);
    if (annotations.status === "rejected") this.#warn(`The links cannot be read. ${sentence(annotations.reason)}`);
    else if (annotations.value.areas.length > 0) {
      const { areas } = annotations.value;
      this.#addLayers(highlightLayer(areas), areaLayer(areas, info.dpi, this.#book.url));
    }
  }

  #addLayers(...layers: (HTMLElement | SVGElement)[]): void {
    this.#layers.push(...layers);
    this.element.append(...layers);
    this.#placeLayers();
  }

  #placeLayers(): void {
    if (typeof this.#state === "string") return;
    const { size } = this.#state;
    const { width, height } = this.#box;
    const rotation = this.#rotation;
    const [across, down] = rotation % 180 === 0 ? [width, height] : [height, width];
    const corner = [rotation === 90 || rotation === 180 ? width : 0, rotation >= 180 ? height : 0].map(px);
    const transform = `translate(${corner}) rotate(${rotation}deg) scale(${across / size.width}, ${down / size.height})`;
    for (const layer of this.#layers) {
      Object.assign(layer.style, { width: px(size.width), height: px(size.height), transform });
      if (layer instanceof SVGElement) layer.style.setProperty("--pixel", px(size.width / across));
    }
  }

  #showReport({ isComplete, warnings }: Report): void {
    if (!isComplete) this.#warn(`Part of this page is lost. ${warnings.map(sentence).join(" ")}`);
  }

  #warn(message: string): void {
    if (!this.element.querySelector(".warning")) this.element.append(html("p", "warning", message));
  }

  #fail(failure: Failure): void {
    this.#state = "failed";
    this.#life.abort();
    this.erase();
    const heading = html("strong", "", `Page ${this.#book.label(this.#index)} cannot be shown`);
    const message = html("div", "", heading, html("p", "", sentence(failure)));
    if (failure.kind === "Io") {
      const retry = message.appendChild(html("button", "", "Try again"));
      retry.addEventListener("click", () => this.#retry());
    }
    this.#layers.length = 0;
    this.element.replaceChildren(html("div", "error", message));
  }

  #retry(): void {
    this.#life = new AbortController();
    this.element.replaceChildren(this.#picture.element);
    void this.#load();
  }
}
