// Small pictures of the pages, drawn while they are in view.

import type { Book } from "../book.js";
import { byId, canvasOf, html, markCurrent } from "../dom.js";
import { pageHash } from "../links.js";
import type { Scroller } from "../scroller.js";
import { Priority } from "../worker/protocol.js";

/** The size of a frame in the style sheet. */
const FRAME = { width: 100, height: 136 };
/** Those that only fly past are not fetched. */
const DELAY_MILLISECONDS = 80;

export function showThumbnails(book: Book, scroller: Scroller, signal: AbortSignal): void {
  const panel = byId("thumbnails");
  const frames = new Map<Element, { index: number; drawing?: AbortController }>();

  const onChange = ({ target, isIntersecting }: IntersectionObserverEntry): void => {
    const frame = frames.get(target);
    if (!frame) return;
    frame.drawing?.abort();
    target.replaceChildren();
    if (!isIntersecting) return;
    frame.drawing = new AbortController();
    setTimeout(draw, DELAY_MILLISECONDS, book, frame.index, target, frame.drawing.signal);
  };
  const observer = new IntersectionObserver((changes) => changes.forEach(onChange), {
    root: panel,
    rootMargin: "200px",
  });

  for (let index = 0; index < book.pageCount; index++) {
    const frame = html("span", "frame");
    const link = panel.appendChild(html("a", "thumbnail", frame, html("small", "", book.label(index))));
    Object.assign(link, { href: pageHash(index), ariaLabel: `Page ${book.label(index)}` });
    frames.set(frame, { index });
    observer.observe(frame);
  }

  const follow = (): void => markCurrent(panel, panel.children[scroller.current]);
  scroller.addEventListener("page", follow);
  follow();
  signal.addEventListener("abort", () => {
    observer.disconnect();
    panel.replaceChildren();
  });
}

function draw(book: Book, index: number, frame: Element, signal: AbortSignal): void {
  const size = { width: Math.ceil(FRAME.width * devicePixelRatio), height: Math.ceil(FRAME.height * devicePixelRatio) };
  book.persist(
    "thumbnail",
    { index, size },
    {
      signal,
      priority: Priority.sidebar,
      onResult: (image) => frame.replaceChildren(canvasOf(image)),
      onFailure: (_, mayPass) => frame.replaceChildren(html("span", "lost", mayPass ? "Not loaded" : "Unreadable")),
    },
  );
}
