// Where the reader left each book, kept in this browser.

import { isLook, type Look } from "./look.js";
import type { Anchor } from "./viewport.js";

export interface Visit {
  /** The book's key. */
  book: string;
  look: Look;
  anchor: Anchor;
}

const ITEM = "djvukit-visits";
const MOST_BOOKS = 100;

/** `value` comes from storage, where anything may stand. */
export function visitTo(book: string, value: Partial<Visit> | null | undefined): Visit | undefined {
  if (value?.book !== book || !isLook(value.look) || !value.anchor) return undefined;
  const { place, at } = value.anchor;
  const isSound = Number.isInteger(place?.index) && [place.x, place.y, at?.x, at?.y].every(Number.isFinite);
  return isSound ? { book, look: value.look, anchor: { place, at } } : undefined;
}

export function lastVisit(book: string): Visit | undefined {
  return visitTo(
    book,
    stored().find((visit) => visit?.book === book),
  );
}

export function remember(visit: Visit): void {
  const others = stored().filter((other) => other?.book !== visit.book);
  try {
    localStorage.setItem(ITEM, JSON.stringify([visit, ...others].slice(0, MOST_BOOKS)));
  } catch {
    // Storage is full or forbidden, and the book can be read all the same.
  }
}

function stored(): (Partial<Visit> | null)[] {
  try {
    const visits: unknown = JSON.parse(localStorage.getItem(ITEM) ?? "[]");
    return Array.isArray(visits) ? visits : [];
  } catch {
    return [];
  }
}
