// The search field, its hits on the pages and their list in the sidebar.

import type { Hit } from "djvukit";
import { type Book, sentence } from "./book.js";
import { byId, html, markCurrent, narrow, onClick } from "./dom.js";
import type { Scroller } from "./scroller.js";
import type { Sidebar } from "./sidebar/sidebar.js";
import { Priority } from "./worker/protocol.js";

const TYPING_MILLISECONDS = 250;
const MOST_HITS = 2000;

export class Search {
  readonly #field = byId<HTMLInputElement>("query");
  readonly #list = byId("results");
  readonly #book: Book;
  readonly #scroller: Scroller;
  readonly #sidebar: Sidebar;
  #run = new AbortController();
  #phrase = "";
  #hits: Hit[] = [];
  #current = -1;
  #state: "running" | "cut short" | "done" = "done";
  #typingTimer: number | undefined;
  #frame = 0;

  constructor(book: Book, scroller: Scroller, sidebar: Sidebar, signal: AbortSignal) {
    this.#book = book;
    this.#scroller = scroller;
    this.#sidebar = sidebar;
    scroller.marksOn = (index) => ({
      hits: this.#hits.filter((hit) => hit.page === index),
      current: this.#hits[this.#current],
    });
    this.#field.addEventListener("input", () => this.#onInput(), { signal });
    this.#field.addEventListener("keydown", (event) => this.#onKey(event), { signal });
    onClick("start-search", () => this.focus(), signal);
    onClick("end-search", () => this.end(), signal);
    onClick("next-hit", () => this.step(1), signal);
    onClick("previous-hit", () => this.step(-1), signal);
    signal.addEventListener("abort", () => this.end());
  }

  focus(): void {
    byId("toolbar").classList.add("searching");
    this.#field.focus();
    this.#field.select();
  }

  end(): void {
    this.#field.value = "";
    this.#start();
    byId("toolbar").classList.remove("searching");
    this.#scroller.element.focus();
  }

  step(direction: 1 | -1): void {
    const count = this.#hits.length;
    if (count > 0) this.#select(this.#current < 0 ? 0 : (this.#current + direction + count) % count);
  }

  #onInput(): void {
    clearTimeout(this.#typingTimer);
    this.#typingTimer = setTimeout(() => this.#start(), TYPING_MILLISECONDS);
  }

  #onKey({ key, shiftKey, isComposing }: KeyboardEvent): void {
    if (key !== "Enter" || isComposing) return;
    if (this.#field.value.trim() === this.#phrase) this.step(shiftKey ? -1 : 1);
    else this.#start();
    // This puts a phone's keyboard away.
    if (narrow.matches) this.#scroller.element.focus();
  }

  #start(): void {
    clearTimeout(this.#typingTimer);
    this.#run.abort();
    this.#run = new AbortController();
    this.#phrase = this.#field.value.trim();
    this.#hits = [];
    this.#current = -1;
    this.#state = this.#phrase ? "running" : "done";
    this.#list.replaceChildren();
    this.#sidebar.offer("results", this.#phrase !== "");
    this.#show();
    if (!this.#phrase) return;

    const from = this.#scroller.current;
    const options = {
      signal: this.#run.signal,
      priority: Priority.nearby,
      onProgress: (hit: Hit) => this.#add(hit, from),
    };
    this.#book.call("search", this.#phrase, options).then(
      (unread) => this.#finish("done", unread > 0 ? `${unread} of the pages could not be searched.` : ""),
      (failure) => this.#finish("done", sentence(failure)),
    );
  }

  /** The first hit from the page being read onwards is shown at once. */
  #add(hit: Hit, from: number): void {
    if (this.#hits.length === MOST_HITS) {
      this.#run.abort();
      this.#run = new AbortController();
      this.#finish("cut short", `Only the first ${MOST_HITS} hits are shown.`);
      return;
    }
    const index = this.#hits.push(hit) - 1;
    this.#list.appendChild(this.#item(hit)).addEventListener("click", () => {
      this.#select(index);
      this.#sidebar.uncoverPage();
    });
    if (this.#current < 0 && hit.page >= from) this.#select(index);
    this.#frame ||= requestAnimationFrame(() => this.#show());
  }

  #item({ page, context, range }: Hit): HTMLElement {
    const match = html("mark", "", context.slice(range.start, range.end));
    const excerpt = html("span", "", context.slice(0, range.start), match, context.slice(range.end));
    excerpt.dir = "auto";
    return html("button", "result", html("small", "", `Page ${this.#book.label(page)}`), excerpt);
  }

  #finish(state: "cut short" | "done", remark: string): void {
    this.#state = state;
    if (this.#hits.length === 0) this.#list.append(html("p", "remark", `Nothing found for “${this.#phrase}”.`));
    if (remark) this.#list.append(html("p", "remark", remark));
    if (this.#current < 0) this.step(1);
    this.#show();
  }

  #select(index: number): void {
    const hit = this.#hits[index];
    if (!hit) return;
    this.#current = index;
    markCurrent(this.#list, this.#list.children[index]);
    void this.#scroller.reveal(hit.page, hit.boxes[0], this.#run.signal);
    this.#show();
  }

  #show(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const count = this.#hits.length;
    const more = { running: "…", "cut short": "+", done: "" }[this.#state];
    const none = this.#state === "running" ? "Searching…" : "No hits";
    byId("hit-count").textContent = this.#phrase && (count > 0 ? `${this.#current + 1} of ${count}${more}` : none);
    this.#scroller.refreshMarks();
  }
}
