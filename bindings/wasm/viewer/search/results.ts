// The hits of one search in page order, and their list in the sidebar.

import type { Hit } from "djvukit";
import type { Book } from "../book.js";
import { byId, html, markCurrent } from "../dom.js";

export class Results {
  readonly hits: Hit[] = [];
  current: Hit | undefined;
  readonly #list = byId("results");
  /** The hits on pages before `from`, which come last and go first. */
  #early = 0;

  constructor(
    private readonly book: Book,
    private readonly from: number,
    private readonly onChoose: (hit: Hit) => void,
  ) {
    this.#list.replaceChildren();
  }

  add(hit: Hit): void {
    const index = hit.page < this.from ? this.#early++ : this.hits.length;
    this.hits.splice(index, 0, hit);
    const item = this.#list.insertBefore(this.#item(hit), this.#list.children[index] ?? null);
    item.addEventListener("click", () => this.onChoose(hit));
  }

  /** The number of the current hit, counting from 1, or 0. */
  get number(): number {
    return this.current ? this.hits.indexOf(this.current) + 1 : 0;
  }

  /** The hit after or before the current one, going round at the ends. */
  beside(direction: 1 | -1): Hit | undefined {
    return this.hits.at(this.current ? (this.number - 1 + direction) % this.hits.length : 0);
  }

  select(hit: Hit): void {
    this.current = hit;
    this.showCurrent();
  }

  showCurrent(): void {
    markCurrent(this.#list, this.#list.children[this.number - 1]);
  }

  remark(text: string): void {
    this.#list.append(html("p", "remark", text));
  }

  #item({ page, context, range }: Hit): HTMLElement {
    const match = html("mark", "", context.slice(range.start, range.end));
    const excerpt = html("span", "", context.slice(0, range.start), match, context.slice(range.end));
    excerpt.dir = "auto";
    return html("button", "result", html("small", "", `Page ${this.book.label(page)}`), excerpt);
  }
}
