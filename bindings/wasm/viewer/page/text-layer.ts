// Invisible text over the picture, so that it can be selected, copied and read aloud.
//
// Rows are in the normal flow, placed by their margins. A browser then extends a selection to the nearest word when
// the pointer is between lines, where with absolute positions it would leap to an end of the page.

import type { PageText, Rect, Word } from "djvukit";
import { html, px } from "../dom.js";

/** Words that stand side by side. */
interface Row {
  top: number;
  bottom: number;
  words: (Word & { followsSpace: boolean })[];
}

const FONT = "serif";
const MEASURED_SIZE = 100;
/** Keeps the glyphs, and so the colour of a selection, within the row. */
const SIZE_PER_HEIGHT = 0.87;
const ruler = html("canvas").getContext("2d");
if (ruler) ruler.font = `${MEASURED_SIZE}px ${FONT}`;

export function textLayer(text: PageText): HTMLElement {
  const layer = html("div", "layer text");
  layer.style.fontFamily = FONT;
  let bottom = 0;
  for (const row of rowsOf(text)) {
    layer.appendChild(rowElement(row)).style.marginTop = px(row.top - bottom);
    bottom = row.bottom;
  }
  return layer;
}

function rowsOf({ words, plain }: PageText): Row[] {
  const rows: Row[] = [];
  const gapBefore = gapsOf(plain);
  for (const { text, bounds } of words) {
    const runs = text.split(/[\s\p{Cc}]+/u);
    const [gap = ""] = runs.map(gapBefore);
    const word = { text: runs.join(" "), bounds, followsSpace: gap !== "" };
    const row = rows.at(-1);
    if (row && !gap.includes("\n") && bounds.top < row.bottom && row.top < bounds.bottom) {
      row.words.push(word);
      row.top = Math.min(row.top, bounds.top);
      row.bottom = Math.max(row.bottom, bounds.bottom);
    } else {
      rows.push({ top: bounds.top, bottom: Math.max(bounds.bottom, bounds.top + 1), words: [word] });
    }
  }
  return rows;
}

/** Steps through the plain text, which knows where lines end and which scripts have no spaces. */
function gapsOf(plain: string): (run: string) => string {
  const FARTHEST = 200;
  let position = 0;
  return (run) => {
    const offset = plain.slice(position, position + FARTHEST + run.length).indexOf(run);
    if (offset < 0) return " ";
    const gap = plain.slice(position, position + offset);
    position += offset + run.length;
    return gap;
  };
}

function rowElement({ top, bottom, words }: Row): HTMLElement {
  const [element, height] = [html("div"), bottom - top];
  const fontSize = height * SIZE_PER_HEIGHT;
  Object.assign(element.style, { height: px(height), lineHeight: px(height), fontSize: px(fontSize) });
  let x = 0;
  const add = (text: string, { left, right }: Pick<Rect, "left" | "right">): void => {
    // A whole number, so that the browser's rounding does not add up along the row.
    const natural = Math.max(Math.round(measure(text, fontSize)), 1);
    const transform = `scaleX(${Math.max(right - left, 1) / natural})`;
    const span = element.appendChild(html("span", "", text));
    Object.assign(span.style, { marginLeft: px(left - x), width: px(natural), transform });
    x = left + natural;
  };
  let previous: Rect | undefined;
  for (const { text, bounds, followsSpace } of words) {
    if (previous && followsSpace) add(" ", between(previous, bounds));
    add(text, bounds);
    previous = bounds;
  }
  return element;
}

/** In either direction of writing. */
function between(one: Rect, other: Rect): Pick<Rect, "left" | "right"> {
  return { left: Math.min(one.right, other.right), right: Math.max(one.left, other.left) };
}

function measure(text: string, fontSize: number): number {
  if (!ruler) return text.length * fontSize;
  return (ruler.measureText(text).width * fontSize) / MEASURED_SIZE;
}
