// The search field, its options and its hits on the pages.

import type { Hit } from "djvukit";
import { type Book, sentence } from "../book.js";
import { byId, narrow, onClick } from "../dom.js";
import type { Scroller } from "../scroller.js";
import type { Sidebar } from "../sidebar/sidebar.js";
import { Priority, type Progress, type Searched } from "../worker/protocol.js";
import { Excursion } from "./excursion.js";
import { Results } from "./results.js";

const TYPING_MILLISECONDS = 250;
const MOST_HITS = 2000;
const OPTIONS = ["match-case", "whole-words", "match-accents"] as const;

/** What follows the number of hits, and what stands in for it if there are none. */
const COUNTS = {
  running: ["…", "Searching…"],
  partial: ["+", "Incomplete"],
  textless: ["", "No text"],
  done: ["", "No hits"],
} as const;

export class Search {
  readonly #field = byId<HTMLInputElement>("query");
  readonly #book: Book;
  readonly #scroller: Scroller;
  readonly #sidebar: Sidebar;
  #run = new AbortController();
  #phrase = "";
  #results: Results | undefined;
  #excursion: Excursion | undefined;
  #state: keyof typeof COUNTS = "done";
  #typingTimer: number | undefined;
  #frame = 0;

  constructor(book: Book, scroller: Scroller, sidebar: Sidebar, signal: AbortSignal) {
    this.#book = book;
    this.#scroller = scroller;
    this.#sidebar = sidebar;
    scroller.addEventListener("layers", () => this.#results && this.#mark());
    this.#field.addEventListener("input", () => this.#onInput(), { signal });
    this.#field.addEventListener("keydown", (event) => this.#onKey(event), { signal });
    for (const id of OPTIONS) onClick(id, () => this.#toggle(id), signal);
    // The field keeps the focus while the mouse sets an option.
    byId("search-options").addEventListener("mousedown", (event) => event.preventDefault(), { signal });
    onClick("start-search", () => this.focus(), signal);
    onClick("end-search", () => this.end(), signal);
    onClick("next-hit", () => this.step(1), signal);
    onClick("previous-hit", () => this.step(-1), signal);
    onClick("search-again", () => this.#retry(), signal);
    signal.addEventListener("abort", () => {
      this.#excursion?.stop();
      this.#excursion = undefined;
      this.end();
    });
  }

  focus(): void {
    byId("toolbar").classList.add("searching");
    this.#field.focus();
    this.#field.select();
  }

  end(): void {
    this.#field.value = "";
    this.#start(false);
    byId("toolbar").classList.remove("searching");
    this.#scroller.element.focus();
  }

  step(direction: 1 | -1): void {
    const hit = this.#results?.beside(direction);
    if (hit) this.#select(hit, true);
  }

  #onInput(): void {
    clearTimeout(this.#typingTimer);
    this.#typingTimer = setTimeout(() => this.#start(false), TYPING_MILLISECONDS);
  }

  #onKey({ key, shiftKey, isComposing }: KeyboardEvent): void {
    if (key !== "Enter" || isComposing) return;
    clearTimeout(this.#typingTimer);
    if (this.#field.value.trim() === this.#phrase) this.step(shiftKey ? -1 : 1);
    else this.#start(true);
    // This puts a phone's keyboard away.
    if (narrow.matches) this.#scroller.element.focus();
  }

  #toggle(id: (typeof OPTIONS)[number]): void {
    byId(id).ariaPressed = String(!isPressed(id));
    this.#start(false);
  }

  #retry(): void {
    this.#book.recovery.retry();
    this.#start(false);
  }

  /** The search begins where the reader is, and shows the first hit from there on at once. */
  #start(isChosen: boolean): void {
    clearTimeout(this.#typingTimer);
    this.#run.abort();
    this.#run = new AbortController();
    this.#phrase = this.#field.value.trim();
    this.#sidebar.offer("results", this.#phrase !== "");
    this.#excursion?.stop();
    this.#results = undefined;
    if (!this.#phrase) {
      this.#excursion?.undoPreview();
      this.#setState("done");
      return;
    }
    const excursion = this.#excursion?.isPreview ? this.#excursion : new Excursion(this.#scroller);
    const from = excursion.origin.place.index;
    const results = new Results(this.#book, from, (hit) => {
      this.#select(hit, true);
      this.#sidebar.uncoverPage();
    });
    [this.#excursion, this.#results] = [excursion, results];
    this.#setState("running");

    const onEnd = (state: keyof typeof COUNTS, remark = "", mayPass = false): void => {
      const first = results.current ? undefined : results.hits[0];
      if (first) this.#select(first, isChosen);
      else results.showCurrent();
      if (results.hits.length === 0)
        results.remark(
          state === "textless"
            ? "No text."
            : `Nothing found for “${this.#phrase}”${state === "done" ? "" : " so far"}.`,
        );
      this.#setState(state, remark, mayPass);
    };
    const onHit = (hit: Hit): void => {
      if (results.hits.length === MOST_HITS) {
        this.#run.abort();
        onEnd("partial", `Only ${MOST_HITS} hits are shown, from page ${this.#book.label(from)} on.`);
        return;
      }
      results.add(hit);
      if (!results.current && !excursion.isBehind(hit)) this.#select(hit, isChosen);
      this.#frame ||= requestAnimationFrame(() => this.#show());
    };
    // A failing server makes a search slow, so the loss is told at once.
    const onProgress = (progress: Progress<"search">): void =>
      "unread" in progress ? this.#setState("running", lossOf(progress.unread)) : onHit(progress);
    const onResult = ({ unread, mayPass, hasText }: Searched): void => {
      if (unread > 0) onEnd("partial", lossOf(unread), mayPass);
      else if (hasText) onEnd("done");
      else onEnd("textless", "This document has no text to search, only pictures of its pages.");
    };
    const query = {
      phrase: this.#phrase,
      matchCase: isPressed("match-case"),
      wholeWords: isPressed("whole-words"),
      ignoreAccents: !isPressed("match-accents"),
    };
    this.#book
      .call("search", { query, from }, { signal: this.#run.signal, priority: Priority.nearby, onProgress })
      .then(onResult, (failure) => onEnd("partial", sentence(failure), true));
  }

  #setState(state: keyof typeof COUNTS, remark = "", mayPass = false): void {
    this.#state = state;
    byId("search-remark").hidden = remark === "";
    byId("search-remark-text").textContent = remark;
    byId("search-again").hidden = !mayPass;
    this.#show();
  }

  #select(hit: Hit, isChosen: boolean): void {
    this.#results?.select(hit);
    void this.#excursion?.visit(hit, isChosen);
    this.#show();
  }

  #show(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const { hits = [], number = 0 } = this.#results ?? {};
    const [more, none] = COUNTS[this.#state];
    byId("hit-count").textContent = this.#phrase && (hits.length > 0 ? `${number} of ${hits.length}${more}` : none);
    this.#mark();
  }

  #mark(): void {
    const { hits = [], current } = this.#results ?? {};
    for (const [index, view] of this.#scroller.views)
      view.hits.show({ hits: hits.filter(({ page }) => page === index), current });
  }
}

function lossOf(unread: number): string {
  return `${unread} of the pages could not be searched.`;
}

function isPressed(id: (typeof OPTIONS)[number]): boolean {
  return byId(id).ariaPressed === "true";
}
