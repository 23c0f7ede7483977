// Opens documents: by the picker, by a drop, by a typed address, or by `?url=` in the viewer's own.

import { Book, sentence } from "./book.js";
import { byId, onClick } from "./dom.js";
import { pageOfHash } from "./links.js";
import { read } from "./reader.js";
import type { Failure, Input } from "./worker/protocol.js";

const opener = byId<HTMLDialogElement>("opener");
const picker = byId<HTMLInputElement>("files");
const addressField = byId<HTMLInputElement>("url");
let opening: Book | undefined;
let reading: AbortController | undefined;
/** The query string that the open document goes with. */
let query = location.search;

/** `address` becomes the viewer's own once the document is open. One that fails leaves the old one in place. */
async function open(input: Input, address?: string): Promise<void> {
  opening?.close();
  const book = new Book(input);
  opening = book;
  showStatus("Opening…", "busy");
  try {
    await book.open();
  } catch (failure) {
    book.close();
    showStatus(`The document cannot be opened. ${sentence(failure as Failure)}`, "failed");
    return;
  } finally {
    opening = undefined;
  }
  reading?.abort();
  reading = new AbortController();
  if (address) history.pushState(null, "", address);
  query = location.search;
  opener.close();
  read(book, reading.signal);
}

function openUrl(text: string, isTyped: boolean): void {
  const url = URL.canParse(text, location.href) ? new URL(text, location.href) : undefined;
  addressField.value = text;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    showStatus("An address must begin with http:// or https://.", "failed");
    return;
  }
  const hash = pageOfHash(url.hash) === undefined ? "" : url.hash;
  url.hash = "";
  void open(url.href, isTyped ? `?${new URLSearchParams({ url: url.href })}${hash}` : undefined);
}

function openFiles(files: FileList | null | undefined): void {
  if (files?.length) void open([...files], location.pathname);
}

function showStatus(message: string, state: "" | "busy" | "failed" = ""): void {
  Object.assign(byId("status"), { textContent: message, className: state });
  opener.classList.toggle("alone", !reading);
  // Without a document there is nothing behind it to return to.
  if (!opener.open) opener[reading ? "showModal" : "show"]();
}

onClick("show-opener", () => showStatus(""));
onClick("close-opener", () => opener.close());
onClick("show-keys", () => byId<HTMLDialogElement>("keys").showModal());
onClick("close-keys", () => byId<HTMLDialogElement>("keys").close());
onClick("choose", () => picker.click());
picker.addEventListener("change", () => {
  openFiles(picker.files);
  picker.value = "";
});
byId("address").addEventListener("submit", (event) => {
  event.preventDefault();
  const text = addressField.value.trim();
  const startsWithHost = /^[\w-]+(\.[\w-]+)+\//.test(text);
  openUrl(startsWithHost ? `https://${text}` : text, true);
});

addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  openFiles(event.dataTransfer.files);
});

// Back may lead to the address of another document.
addEventListener("popstate", () => {
  if (location.search === query) return;
  reading?.abort();
  location.reload();
});

history.scrollRestoration = "manual";
const linked = new URLSearchParams(location.search).get("url");
if (linked) openUrl(linked, false);
else showStatus("");
