// Joins the parts of the viewer around one open document.

import { bindAddress } from "./address.js";
import { type Book, sentence } from "./book.js";
import { byId, onClick } from "./dom.js";
import { bindGestures } from "./gestures.js";
import { bindKeyboard } from "./keyboard.js";
import { onPageLink } from "./links.js";
import { Scroller } from "./scroller.js";
import { Search } from "./search.js";
import { showOutline } from "./sidebar/outline.js";
import { Sidebar } from "./sidebar/sidebar.js";
import { showThumbnails } from "./sidebar/thumbnails.js";
import { bindToolbar } from "./toolbar.js";
import { Priority } from "./worker/protocol.js";

/** Shows `book` until `signal` is aborted. */
export function read(book: Book, signal: AbortSignal): void {
  byId("reader").hidden = false;
  const sidebar = new Sidebar(book.pageCount > 1, signal);
  const scroller = new Scroller(book, signal);
  const search = new Search(book, scroller, sidebar, signal);
  bindAddress(scroller, signal);
  bindToolbar(book, scroller, signal);
  bindGestures(scroller, signal);
  bindKeyboard(scroller, sidebar, search, signal);
  showThumbnails(book, scroller, signal);

  const follow = (index: number): void => {
    sidebar.uncoverPage();
    scroller.jump(index);
    scroller.element.focus();
  };
  onPageLink(byId("reader"), follow, signal);
  scroller.element.addEventListener("copy", copyPlainText, { signal });

  book.call("outline", null, { signal, priority: Priority.overlay }).then(
    ({ bookmarks }) => {
      showOutline(bookmarks, book, scroller, signal);
      sidebar.offer("outline", bookmarks.length > 0);
    },
    (failure) => notify(`The table of contents cannot be read. ${sentence(failure)}`),
  );
  notify(book.info.warnings.map(sentence).join(" "));
  onClick("dismiss-notice", () => notify(""), signal);

  scroller.element.focus();
  signal.addEventListener("abort", () => {
    book.close();
    byId("reader").hidden = true;
  });
}

function notify(message: string): void {
  byId("notice-text").textContent = message;
  byId("notice").hidden = message === "";
}

/** The text layer's own style would be pasted too, and it is transparent. */
function copyPlainText(event: ClipboardEvent): void {
  event.clipboardData?.setData("text/plain", getSelection()?.toString() ?? "");
  event.preventDefault();
}
