// Opens documents: by the picker, by a drop, by a typed address, or by `?url=` in the viewer's own.

import { Book, keyOf, sentence } from "./book.js";
import { onClick } from "./dom.js";
import { onDrop } from "./drop.js";
import { pageOfHash } from "./links.js";
import { Opener } from "./opener.js";
import { read } from "./reader.js";
import type { Failure, Input } from "./worker/protocol.js";

let opening: Book | undefined;
let reading: { book: Book; query: string; controller: AbortController } | undefined;
/** The local files that have been read, by key, for Back and Forward. */
const chosen = new Map<string, File[]>();
const opener = new Opener({ onFiles: openFiles, onAddress: (text) => openUrl(text, true), onCancel: cancel });

/** `address` becomes the viewer's own once the document is open. One that fails leaves the old one in place. */
async function open(input: Input, address?: string): Promise<void> {
  cancel();
  const book = new Book(input);
  opening = book;
  opener.showProgress();
  try {
    await book.open((progress) => opener.showProgress(progress));
  } catch (failure) {
    cancel();
    opener.showFailure(`The document cannot be opened. ${sentence(failure as Failure)}`);
    return;
  }
  opening = undefined;
  stopReading();
  if (typeof input !== "string") chosen.set(book.key, input);
  if (address) history.pushState({ book: book.key }, "", address);
  else if (history.state?.book !== book.key) history.replaceState({ book: book.key }, "");
  reading = { book, query: location.search, controller: new AbortController() };
  opener.close();
  read(book, reading.controller.signal);
}

function cancel(): void {
  opening?.close();
  opening = undefined;
}

function stopReading(): void {
  reading?.controller.abort();
  reading = undefined;
}

function openUrl(text: string, isTyped: boolean): void {
  const url = URL.canParse(text, location.href) ? new URL(text, location.href) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    cancel();
    opener.showFailure("An address must begin with http:// or https://.");
    return;
  }
  const hash = pageOfHash(url.hash) === undefined ? "" : url.hash;
  url.hash = "";
  void open(url.href, isTyped ? `?${new URLSearchParams({ url: url.href })}${hash}` : undefined);
}

function openFiles(files: File[]): void {
  if (files.length > 0) void open(files, location.pathname);
  else opener.showFailure("The folder holds no files.");
}

/** Opens what this entry of the history stands for. */
function openEntry(): void {
  cancel();
  stopReading();
  const files = chosen.get(history.state?.book);
  const linked = new URLSearchParams(location.search).get("url");
  if (files) {
    void open(files);
  } else if (linked) {
    // With its page, for the sake of a second try.
    opener.address = linked.includes("#") ? linked : linked + location.hash;
    openUrl(linked, false);
  } else {
    history.replaceState({ book: keyOf([]) }, "");
    opener.show();
  }
}

onClick("show-opener", () => opener.show());
onDrop(openFiles, () => opener.showFailure("What was dropped cannot be read."));
addEventListener("popstate", () => {
  // An entry has no state where only the page in the address was edited.
  const isSame =
    history.state?.book === undefined ? location.search === reading?.query : history.state.book === reading?.book.key;
  if (!isSame) openEntry();
});
history.scrollRestoration = "manual";
openEntry();
