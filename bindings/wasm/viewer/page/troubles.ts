// What is wrong with a page: a warning along its top, or an error in its place.

import { html } from "../dom.js";

type Part = "picture" | "text" | "annotations";

export class Troubles {
  readonly #shown = new Map<Part, HTMLElement>();

  constructor(
    private readonly page: HTMLElement,
    private readonly retry: () => void,
  ) {}

  warn(part: Part, message: string, mayPass: boolean): void {
    this.#show(part, html("p", "warning", message, ...this.#button(mayPass)));
  }

  fail(part: Part, heading: string, cause: string, mayPass: boolean): void {
    const message = html("div", "", html("strong", "", heading), html("p", "", cause), ...this.#button(mayPass));
    this.#show(part, html("div", "error", message));
  }

  /** The message stays until there is something to show in its place. */
  showRetry(part: Part): void {
    const button = this.#shown.get(part)?.querySelector("button");
    if (button) Object.assign(button, { textContent: "Trying again…", ariaDisabled: "true" });
  }

  clear(part: Part): void {
    const element = this.#shown.get(part);
    if (element?.contains(document.activeElement)) this.page.closest("main")?.focus();
    element?.remove();
    this.#shown.delete(part);
  }

  #show(part: Part, element: HTMLElement): void {
    this.clear(part);
    this.#shown.set(part, this.page.appendChild(element));
  }

  #button(mayPass: boolean): HTMLElement[] {
    if (!mayPass) return [];
    const button = html("button", "", "Try again");
    button.addEventListener("click", this.retry);
    return [button];
  }
}
