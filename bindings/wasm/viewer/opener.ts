// The card that asks for a document, and shows how opening it goes.

import type { Progress } from "djvukit";
import { byId, onClick } from "./dom.js";
import { byteCount } from "./notice.js";

interface Listener {
  onFiles(files: File[]): void;
  onAddress(text: string): void;
  onCancel(): void;
}

export class Opener {
  readonly #dialog = byId<HTMLDialogElement>("opener");
  readonly #field = byId<HTMLInputElement>("url");

  constructor({ onFiles, onAddress, onCancel }: Listener) {
    const picker = byId<HTMLInputElement>("files");
    onClick("choose", () => picker.click());
    picker.addEventListener("change", () => {
      if (picker.files?.length) onFiles([...picker.files]);
      picker.value = "";
    });
    byId("address").addEventListener("submit", (event) => {
      event.preventDefault();
      const text = this.#field.value.trim();
      onAddress(/^[\w-]+(\.[\w-]+)+\//.test(text) ? `https://${text}` : text);
    });
    onClick("cancel-opening", () => {
      onCancel();
      this.show();
      this.#field.focus();
    });
    onClick("close-opener", () => {
      onCancel();
      this.close();
    });
    this.#dialog.addEventListener("cancel", onCancel);
  }

  set address(text: string) {
    this.#field.value = text;
  }

  show(): void {
    this.#show("", "");
  }

  showProgress(progress?: Progress): void {
    this.#show(progress ? `Opening… ${byteCount(progress.done)} received` : "Opening…", "busy");
  }

  showFailure(message: string): void {
    this.#show(message, "failed");
    byId("status").scrollIntoView({ block: "nearest" });
  }

  close(): void {
    this.#dialog.close();
  }

  #show(message: string, state: "" | "busy" | "failed"): void {
    Object.assign(byId("status"), { textContent: message, className: state });
    byId("opening").hidden = state !== "busy";
    // Without a document there is nothing behind it to return to.
    const isAlone = Boolean(byId("reader").hidden);
    if (isAlone !== this.#dialog.classList.contains("alone")) this.close();
    this.#dialog.classList.toggle("alone", isAlone);
    if (!this.#dialog.open) this.#dialog[isAlone ? "show" : "showModal"]();
  }
}
