// The table of contents, which follows the reader.

import type { Bookmark } from "djvukit";
import type { Book } from "../book.js";
import { byId, html, markCurrent } from "../dom.js";
import { linkAttributes } from "../links.js";
import type { Scroller } from "../scroller.js";

/** An outline with more entries than this starts folded. */
const MOST_UNFOLDED = 40;

interface Entry {
  page: number;
  link: HTMLElement;
}

export function showOutline(bookmarks: Bookmark[], book: Book, scroller: Scroller, signal: AbortSignal): void {
  const panel = byId("outline");
  const entries: Entry[] = [];
  const startsUnfolded = count(bookmarks) <= MOST_UNFOLDED;

  const list = (level: Bookmark[]): HTMLElement => {
    const element = html("ul");
    for (const bookmark of level) {
      const link = linkTo(bookmark, book);
      const item = element.appendChild(html("li", "", link));
      if (bookmark.page !== null) entries.push({ page: bookmark.page, link });
      if (bookmark.children.length === 0) continue;
      const children = item.appendChild(list(bookmark.children));
      const isOnlyRoot = level === bookmarks && level.length === 1;
      item.prepend(folder(bookmark.title, children, startsUnfolded || isOnlyRoot, follow));
    }
    return element;
  };
  let clicked: Entry | undefined;
  // Of the entries on this page, the one clicked or else the first; otherwise the last before it.
  const follow = (): void => {
    const reached = entries.filter(({ page, link }) => page <= scroller.current && !link.closest("ul[hidden]"));
    const here = reached.filter(({ page }) => page === scroller.current);
    const entry = here.find((other) => other === clicked) ?? here[0] ?? reached.sort((a, b) => a.page - b.page).at(-1);
    markCurrent(panel, entry?.link);
  };
  const onClick = ({ target }: MouseEvent): void => {
    clicked = entries.find(({ link }) => link.contains(target as Node)) ?? clicked;
    if (clicked?.page === scroller.current) follow();
  };

  panel.replaceChildren(list(bookmarks));
  panel.addEventListener("click", onClick, { signal });
  scroller.addEventListener("page", follow);
  signal.addEventListener("abort", () => panel.replaceChildren());
  follow();
}

function count(level: Bookmark[]): number {
  return level.reduce((sum, bookmark) => sum + 1 + count(bookmark.children), 0);
}

function linkTo(bookmark: Bookmark, book: Book): HTMLElement {
  const link = html("a", "", html("bdi", "", bookmark.title));
  for (const [name, value] of Object.entries(linkAttributes(bookmark, book.url) ?? {})) link.setAttribute(name, value);
  const label = bookmark.page === null ? bookmark.title : book.label(bookmark.page);
  if (label !== bookmark.title) link.append(html("small", "", label));
  return link;
}

function folder(title: string, children: HTMLElement, startsUnfolded: boolean, onToggle: () => void): HTMLElement {
  const button = html("button", "fold");
  const unfold = (isUnfolded: boolean): void => {
    children.hidden = !isUnfolded;
    button.ariaExpanded = String(isUnfolded);
  };
  button.ariaLabel = `Entries under ${title}`;
  button.addEventListener("click", () => {
    unfold(Boolean(children.hidden));
    onToggle();
  });
  unfold(startsUnfolded);
  return button;
}
