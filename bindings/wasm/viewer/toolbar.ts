// The page number, the zoom and the title.

import type { Book } from "./book.js";
import { byId, onClick } from "./dom.js";
import type { Zoom } from "./look.js";
import type { Scroller } from "./scroller.js";
import { Priority } from "./worker/protocol.js";

export function bindToolbar(book: Book, scroller: Scroller, signal: AbortSignal): void {
  bindPageField(book, scroller, signal);
  bindZoom(scroller, signal);
  onClick("rotate", () => scroller.rotate(90), signal);
  showTitle(book.info.name);
  book.persist("metadata", null, {
    signal,
    priority: Priority.nearby,
    onResult: (metadata) => showTitle((metadata.Title ?? metadata.title)?.trim() || book.info.name),
    onFailure: () => showTitle(book.info.name),
  });
}

function showTitle(title: string): void {
  document.title = title;
  Object.assign(byId("title"), { textContent: title, title });
}

function bindPageField(book: Book, scroller: Scroller, signal: AbortSignal): void {
  const field = byId<HTMLInputElement>("page");
  const show = (): void => {
    const [label, number] = [book.label(scroller.current), String(scroller.current + 1)];
    field.value = label;
    field.ariaInvalid = null;
    byId("page-count").textContent = label === number ? `of ${book.pageCount}` : `${number} of ${book.pageCount}`;
  };
  const go = (): void => {
    const index = pageNamed(book, field.value.trim());
    if (index === undefined) {
      field.ariaInvalid = "true";
      field.select();
    } else {
      scroller.jump(index);
      scroller.element.focus();
    }
  };
  field.addEventListener("keydown", ({ key }) => key === "Enter" && go(), { signal });
  field.addEventListener("focus", () => field.select(), { signal });
  field.addEventListener("blur", show, { signal });
  scroller.addEventListener("page", () => document.activeElement === field || show());
  show();
}

/** What is printed on a page counts for more than its position. */
function pageNamed(book: Book, name: string): number | undefined {
  const labeled = book.info.labels.findIndex((label) => label?.toLowerCase() === name.toLowerCase());
  if (labeled >= 0) return labeled;
  return /^\d+$/.test(name) && Number(name) >= 1 && Number(name) <= book.pageCount ? Number(name) - 1 : undefined;
}

function bindZoom(scroller: Scroller, signal: AbortSignal): void {
  const menu = byId<HTMLSelectElement>("zoom");
  const show = (): void => {
    const { zoom } = scroller.layout.look;
    menu.value = String(zoom);
    if (menu.selectedIndex >= 0) return;
    byId("custom-zoom").textContent = `${Math.round(100 * Number(zoom))}%`;
    menu.value = "custom";
  };
  menu.addEventListener("change", () => scroller.setLook({ zoom: Number(menu.value) || (menu.value as Zoom) }), {
    signal,
  });
  onClick("zoom-in", () => scroller.stepZoom(1), signal);
  onClick("zoom-out", () => scroller.stepZoom(-1), signal);
  scroller.addEventListener("look", show);
  show();
}
