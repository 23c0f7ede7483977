// Elements are built from nodes and strings, never from markup, so a document's text stays text.

type Child = Node | string;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as Kind;
}

export function onClick(id: string, action: () => void, signal?: AbortSignal): void {
  byId(id).addEventListener("click", action, { signal });
}

export function canvasOf(image: ImageData): HTMLCanvasElement {
  const canvas = Object.assign(html("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** Moves `aria-current` to `element` among the items of `list`, and scrolls it into view. */
export function markCurrent(list: HTMLElement, element: Element | undefined): void {
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  element?.setAttribute("aria-current", "true");
  element?.scrollIntoView({ block: "nearest" });
}

export function px(length: number): string {
  return `${length}px`;
}

/** The width below which the style sheet makes the sidebar a drawer. */
export const narrow = matchMedia("(max-width: 760px)");
