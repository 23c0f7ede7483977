// The dialog that tells about the document.

import type { DocumentKind } from "djvukit";
import { type Book, sentence } from "./book.js";
import { byId, html, onClick } from "./dom.js";
import { byteCount } from "./notice.js";
import type { Scroller } from "./scroller.js";
import type { Failure, PageInfo } from "./worker/protocol.js";

const KINDS: Record<DocumentKind, string> = {
  "single-page": "DjVu, a single page",
  bundled: "DjVu, bundled",
  indirect: "DjVu, indirect: a file for each page",
  iw44: "IW44 picture",
};
const MILLIMETRES_PER_INCH = 25.4;

type Row = [name: string, value: string];

export function bindProperties(book: Book, scroller: Scroller, signal: AbortSignal): void {
  const dialog = byId<HTMLDialogElement>("properties");
  const show = (): void => {
    const { name, kind } = book.info;
    const page = `Page ${book.label(scroller.current)}`;
    const sections: Promise<Row[]>[] = [
      Promise.resolve([
        ["File", name],
        ["Format", KINDS[kind]],
        ["Pages", String(book.pageCount)],
      ]),
      book
        .call("fileSize", null, { signal })
        .then((size) => (size === null ? [] : [[kind === "indirect" ? "Index size" : "File size", byteCount(size)]])),
      book.call("page", scroller.current, { signal }).then((info) => [[page, describe(info)]], unread(page)),
      book.call("metadata", null, { signal }).then(rowsOf, unread("Metadata")),
    ];
    byId("facts").replaceChildren(...sections.map(section));
    dialog.showModal();
  };
  onClick("show-properties", show, signal);
  onClick("close-properties", () => dialog.close(), signal);
}

/** It fills when its rows have come. */
function section(rows: Promise<Row[]>): HTMLElement {
  const element = html("div");
  void rows.then((all) =>
    element.append(...all.flatMap(([name, value]) => [html("dt", "", name), html("dd", "", html("bdi", "", value))])),
  );
  return element;
}

function unread(name: string): (failure: Failure) => Row[] {
  return (failure) => [[name, sentence(failure)]];
}

function describe({ size: { width, height }, dpi }: PageInfo): string {
  const millimetres = [width, height].map((pixels) => Math.round((pixels / dpi) * MILLIMETRES_PER_INCH));
  return `${millimetres.join(" × ")} mm\n${width} × ${height} pixels at ${dpi} dpi`;
}

/** `CreationDate` becomes `Creation date`. */
function rowsOf(metadata: Record<string, string>): Row[] {
  return Object.entries(metadata).map(([key, value]) => {
    const words = key.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);
    return [words.charAt(0).toUpperCase() + words.slice(1), value];
  });
}
