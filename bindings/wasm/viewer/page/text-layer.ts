// Invisible text over the picture, to be read aloud and selected by touch, and the highlight of a selection.
//
// Upright rows are in the normal flow, placed by their margins. A browser then extends a selection to the nearest word
// when a finger is between lines, where with absolute positions it would leap to an end of the page.

import type { PageText } from "djvukit";
import { html, px, svg } from "../dom.js";
import { type Line, type Span, type Text, textOf, type Word } from "../text/lines.js";
import { FONT, widthOf } from "../text/ruler.js";

/** Keeps the glyphs within the row. */
const SIZE_PER_HEIGHT = 0.87;

export class TextLayer {
  readonly text: Text;
  readonly element = html("div", "layer text");
  readonly highlightElement = svg("svg", { class: "layer selected", "aria-hidden": "true" });
  /** The node of each word, in reading order. */
  readonly #nodes: (Span & { node: Node })[] = [];
  #highlighted: Span | undefined;

  constructor(stored: PageText) {
    this.text = textOf(stored);
    this.element.style.fontFamily = FONT;
    let bottom = 0;
    for (const line of this.text.lines) {
      const { style } = this.element.appendChild(this.#row(line));
      if (line.turn === 0) {
        style.marginTop = px(line.top - bottom);
        bottom = line.bottom;
      } else {
        Object.assign(style, {
          position: "absolute",
          transform: `rotate(${line.turn}deg) translateY(${px(line.top)})`,
        });
      }
    }
  }

  highlight(span: Span | undefined): void {
    if (span?.start === this.#highlighted?.start && span?.end === this.#highlighted?.end) return;
    this.#highlighted = span;
    const marks = document.createDocumentFragment();
    for (const line of this.text.lines) if (span && overlap(line, span)) marks.append(markOf(line, span));
    this.highlightElement.replaceChildren(marks);
  }

  rangeOf(span: Span): Range | undefined {
    const isHeld = (word: Span): boolean => overlap(word, span);
    const [first, last] = [this.#nodes.find(isHeld), this.#nodes.findLast(isHeld)];
    if (!first || !last) return undefined;
    const range = new Range();
    range.setStart(first.node, Math.max(span.start - first.start, 0));
    range.setEnd(last.node, Math.min(span.end, last.end) - last.start);
    return range;
  }

  spanOf(range: Range): Span | undefined {
    const isHeld = ({ node }: { node: Node }): boolean => range.intersectsNode(node);
    const [first, last] = [this.#nodes.find(isHeld), this.#nodes.findLast(isHeld)];
    if (!first || !last) return undefined;
    const start = first.start + (range.startContainer === first.node ? range.startOffset : 0);
    return { start, end: range.endContainer === last.node ? last.start + range.endOffset : last.end };
  }

  #row({ top, bottom, words }: Line): HTMLElement {
    const [element, height] = [html("div"), bottom - top];
    const fontSize = height * SIZE_PER_HEIGHT;
    Object.assign(element.style, { height: px(height), lineHeight: px(height), fontSize: px(fontSize) });
    let x = 0;
    const add = (text: string, { left, right }: Pick<Word, "left" | "right">): Node => {
      // A whole number, so that the browser's rounding does not add up along the row.
      const natural = Math.max(Math.round(widthOf(text) * fontSize), 1);
      const transform = `scaleX(${Math.max(right - left, 1) / natural})`;
      const node = document.createTextNode(text);
      const span = element.appendChild(html("span", "", node));
      Object.assign(span.style, { marginLeft: px(left - x), width: px(natural), transform });
      x = left + natural;
      return node;
    };
    let previous: Word | undefined;
    for (const word of words) {
      const { start, end } = word;
      if (previous && previous.end < start) add(" ", between(previous, word));
      this.#nodes.push({ start, end, node: add(this.text.plain.slice(start, end), word) });
      previous = word;
    }
    return element;
  }
}

function overlap(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

/** In either direction of writing. */
function between(one: Word, other: Word): Pick<Word, "left" | "right"> {
  return { left: Math.min(one.right, other.right), right: Math.max(one.left, other.left) };
}

function markOf({ words, top, bottom, turn, isRightToLeft }: Line, span: Span): SVGElement {
  let [from, to] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { start, end, left, right } of words.filter((word) => overlap(word, span))) {
    for (const offset of [Math.max(start, span.start), Math.min(end, span.end)]) {
      const along = ((offset - start) / (end - start)) * (right - left);
      const x = isRightToLeft ? right - along : left + along;
      [from, to] = [Math.min(from, x), Math.max(to, x)];
    }
  }
  if (from > to) return svg("g");
  return svg("rect", { x: from, y: top, width: to - from, height: bottom - top, transform: `rotate(${turn})` });
}
