// A message over the pages.

import { byId } from "./dom.js";

/** An empty message takes it away. */
export function notify(message: string, ...more: Node[]): void {
  byId("notice-text").replaceChildren(message, ...more);
  byId("notice").hidden = message === "";
}

/** Such as "1 page" and "2 pages". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function byteCount(bytes: number): string {
  return bytes < 999_500 ? `${Math.ceil(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
