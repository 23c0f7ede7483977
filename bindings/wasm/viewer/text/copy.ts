// Copying the selection as plain text, from pages that have been shown or not.

import type { Book } from "../book.js";
import { counted, notify } from "../notice.js";
import type { Scroller } from "../scroller.js";
import { Priority } from "../worker/protocol.js";
import { runsOf } from "./runs.js";
import { type Extent, spanOn, type TextSelection } from "./selection.js";

const PAGES_AT_ONCE = 4;
/** A selection of up to this many pages is read at once, so that it is ready when it is copied. */
const MOST_READ_AHEAD = 20;

export function bindCopy(book: Book, scroller: Scroller, selection: TextSelection, signal: AbortSignal): void {
  const texts = new Map<number, string>();
  /** The pages that were tried in vain, last time. */
  const unread = new Set<number>();
  scroller.addEventListener("layers", () => {
    for (const [page, { text }] of scroller.views) if (text) texts.set(page, text.text.plain);
  });

  const absentFrom = (extent: Extent): number[] => pagesOf(extent).filter((page) => !texts.has(page));
  const read = async (pages: number[]): Promise<void> => {
    const queue = pages.values();
    const work = async (): Promise<void> => {
      for (const page of queue) {
        await book.call("text", page, { signal, priority: Priority.nearby }).then(
          (text) => texts.set(page, runsOf(text).plain),
          () => unread.add(page),
        );
      }
    };
    await Promise.all(Array.from({ length: PAGES_AT_ONCE }, work));
  };
  const textOf = (extent: Extent): string => {
    const parts = pagesOf(extent).map((page) => {
      const span = spanOn(page, extent);
      return texts.get(page)?.slice(span?.start, span?.end).trim();
    });
    return parts.filter(Boolean).join("\n\n");
  };
  const reportLoss = (extent: Extent): void => {
    const lost = absentFrom(extent).length;
    notify(lost === 0 ? "" : `The copy lacks the text of ${counted(lost, "page")} that could not be read.`);
  };

  /** The clipboard must be claimed during the event, but takes a promise of the text. */
  const copyLater = async (extent: Extent): Promise<void> => {
    notify(`Copying the text of ${counted(pagesOf(extent).length, "page")}…`);
    const blob = read(absentFrom(extent)).then(() => new Blob([textOf(extent)], { type: "text/plain" }));
    try {
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
      await blob;
      reportLoss(extent);
    } catch {
      await blob;
      notify("The text is ready. Please copy once more.");
    }
  };
  const onCopy = (event: ClipboardEvent): void => {
    const { extent } = selection;
    if (!extent || document.activeElement instanceof HTMLInputElement) return;
    event.preventDefault();
    const absent = absentFrom(extent);
    if (!absent.every((page) => unread.has(page))) return void copyLater(extent);
    event.clipboardData?.setData("text/plain", textOf(extent));
    if (absent.length > 0) reportLoss(extent);
    unread.clear();
  };
  const readAhead = (): void => {
    const absent = selection.extent ? absentFrom(selection.extent) : [];
    if (absent.length <= MOST_READ_AHEAD) void read(absent);
  };
  document.addEventListener("copy", onCopy, { signal });
  scroller.element.addEventListener("mouseup", readAhead, { signal });
}

function pagesOf({ start, end }: Extent): number[] {
  return Array.from({ length: end.page - start.page + 1 }, (_, offset) => start.page + offset);
}
