// Download, Save as PDF and Print. The reader can go on reading meanwhile.

import type { Converted, PdfProgress, Progress } from "djvukit";
import { type Book, sentence } from "./book.js";
import { byId, html, onClick } from "./dom.js";
import { counted, notify } from "./notice.js";
import { type Failure, Priority } from "./worker/protocol.js";

export function bindSaving(book: Book, closed: AbortSignal): void {
  const pdfName = `${book.info.name.replace(/\.djvu?$/i, "")}.pdf`;
  let task = new AbortController();
  /** The last result lives until the next, since nothing tells when a browser has saved or printed it. */
  let result: { url: string; frame?: HTMLIFrameElement } | undefined;

  const end = (): void => {
    task.abort();
    byId("task").hidden = true;
  };
  const discard = (): void => {
    if (result) URL.revokeObjectURL(result.url);
    result?.frame?.remove();
    result = undefined;
  };
  const keep = (blob: Blob, frame?: HTMLIFrameElement): string => {
    discard();
    result = { url: URL.createObjectURL(blob), frame };
    return result.url;
  };
  const save = (blob: Blob, download: string): void => Object.assign(html("a"), { href: keep(blob), download }).click();
  const run = <T>(subject: string, start: (signal: AbortSignal) => Promise<T>, use: (value: T) => void): void => {
    end();
    task = new AbortController();
    notify("");
    showProgress({ done: 0, total: null });
    start(task.signal)
      .finally(end)
      .then(use, (failure: Failure) => notify(`${subject} cannot be made. ${sentence(failure)}`));
  };
  const options = { priority: Priority.overlay, onProgress: showProgress };
  const convert = (use: (pdf: Blob) => void): void => {
    const finish = ({ pdf, failures: [first, ...more] }: Converted): void => {
      use(pdf);
      if (first) notify(`${counted(more.length + 1, "page")} of the PDF had to be left blank. ${sentence(first)}`);
    };
    run("The PDF", (signal) => book.call("pdf", null, { ...options, signal }), finish);
  };
  const print = (pdf: Blob): void => {
    if (!navigator.pdfViewerEnabled) {
      save(pdf, pdfName);
      notify("This browser does not print PDF files itself. Please print the file that has been saved.");
      return;
    }
    const frame = Object.assign(html("iframe", "printer"), { title: "PDF to print", tabIndex: -1 });
    frame.src = keep(pdf, frame);
    const link = Object.assign(html("a", "", "open the PDF"), { href: frame.src, target: "_blank" });
    frame.addEventListener("load", () => openPrintDialog(frame), { once: true });
    document.body.append(frame);
    notify("If no print dialog appears, ", link, document.createTextNode(" and print it from there."));
  };
  const download = (): void => {
    const finish = (file: File): void => save(file, file.name);
    run("The download", (signal) => book.call("download", null, { ...options, signal }), finish);
  };

  onClick("save-pdf", () => convert((pdf) => save(pdf, pdfName)), closed);
  onClick("print", () => convert(print), closed);
  onClick("download", download, closed);
  onClick("cancel-task", end, closed);
  closed.addEventListener("abort", () => {
    end();
    discard();
  });
}

function showProgress(progress: Progress | PdfProgress): void {
  const { done, total } = progress;
  const isConverting = "stage" in progress && progress.stage === "converting";
  byId("task-text").textContent = isConverting
    ? `Converting page ${Math.min(done + 1, total ?? 1)} of ${total}…`
    : "Reading the document…";
  const bar = byId<HTMLProgressElement>("task-bar");
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
  byId("task").hidden = false;
}

function openPrintDialog(frame: HTMLIFrameElement): void {
  try {
    frame.contentWindow?.print();
  } catch {
    // Some browsers give their PDF viewer an origin of its own. The notice has a link for them.
  }
}
