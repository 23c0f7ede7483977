// Joins the parts of the viewer around one open document.

import { bindAddress } from "./address.js";
import { type Book, sentence } from "./book.js";
import { byId, onClick } from "./dom.js";
import { bindFocus } from "./focus.js";
import { bindGestures } from "./gestures.js";
import { bindHand } from "./hand.js";
import { bindKeyboard } from "./keyboard.js";
import { onPageLink } from "./links.js";
import { bindMenu } from "./menu.js";
import { notify } from "./notice.js";
import { bindProperties } from "./properties.js";
import { bindSaving } from "./saving.js";
import { Scroller } from "./scroller.js";
import { Search } from "./search/search.js";
import { showOutline } from "./sidebar/outline.js";
import { Sidebar } from "./sidebar/sidebar.js";
import { showThumbnails } from "./sidebar/thumbnails.js";
import { bindCopy } from "./text/copy.js";
import { bindMouse } from "./text/mouse.js";
import { TextSelection } from "./text/selection.js";
import { bindToolbar } from "./toolbar.js";
import { Priority } from "./worker/protocol.js";

/** Shows `book` until `signal` is aborted. */
export function read(book: Book, signal: AbortSignal): void {
  byId("reader").hidden = false;
  const sidebar = new Sidebar(book.pageCount > 1, signal);
  const scroller = new Scroller(book, signal);
  const search = new Search(book, scroller, sidebar, signal);
  const selection = new TextSelection(scroller, signal);
  bindAddress(book, scroller, signal);
  bindToolbar(book, scroller, signal);
  bindMenu(scroller, signal);
  bindProperties(book, scroller, signal);
  bindSaving(book, signal);
  bindGestures(scroller, signal);
  bindHand(scroller.element, signal);
  bindMouse(scroller, selection, signal);
  bindCopy(book, scroller, selection, signal);
  bindFocus(scroller.element, signal);
  bindKeyboard({ scroller, sidebar, search, selection }, signal);
  showThumbnails(book, scroller, signal);

  const follow = (index: number): void => {
    sidebar.uncoverPage();
    scroller.jump(index);
    scroller.element.focus();
  };
  onPageLink(byId("reader"), follow, signal);

  notify(book.info.warnings.map(sentence).join(" "));
  onClick("dismiss-notice", () => notify(""), signal);
  let hasFailed = false;
  book.persist("outline", null, {
    signal,
    priority: Priority.overlay,
    onResult: ({ bookmarks }) => {
      if (hasFailed) notify("");
      showOutline(bookmarks, book, scroller, signal);
      sidebar.offer("outline", bookmarks.length > 0);
    },
    onFailure: (failure) => {
      if (!hasFailed) notify(`The table of contents cannot be read. ${sentence(failure)}`);
      hasFailed = true;
    },
  });

  scroller.element.focus();
  signal.addEventListener("abort", () => {
    book.close();
    byId("reader").hidden = true;
    for (const id of ["keys", "properties"]) byId<HTMLDialogElement>(id).close();
  });
}
