// Where a document's links and bookmarks may lead.

import type { Destination } from "djvukit";

/** No other scheme is followed, so that a link can never run script or reach local files. */
const SCHEMES = ["http:", "https:", "mailto:"];

export function pageHash(index: number): string {
  return `#page=${index + 1}`;
}

/** The page that an address such as `#page=14` names. It counts from 1. */
export function pageOfHash(hash: string): number | undefined {
  const number = new URLSearchParams(hash.slice(1)).get("page") ?? "";
  return /^\d+$/.test(number) ? Math.max(Number(number) - 1, 0) : undefined;
}

/** The attributes of an `a` element, if the target is safe and leads somewhere. `base` is the document's URL. */
export function linkAttributes({ target, page }: Destination, base?: string): Record<string, string> | undefined {
  if (page !== null) return { href: pageHash(page) };
  if (/^\s*([#?]|$)/.test(target) || !URL.canParse(target, base)) return undefined;
  const url = new URL(target, base);
  return SCHEMES.includes(url.protocol) ? { href: url.href, target: "_blank", rel: "noopener noreferrer" } : undefined;
}

/** Hands `jump` the plain clicks on links to pages. */
export function onPageLink(root: HTMLElement, jump: (index: number) => void, signal: AbortSignal): void {
  const onClick = (event: MouseEvent): void => {
    const href = event.target instanceof Element ? event.target.closest("a")?.getAttribute("href") : undefined;
    const index = href?.startsWith("#") ? pageOfHash(href) : undefined;
    if (index === undefined || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    jump(index);
  };
  root.addEventListener("click", onClick, { signal });
}
