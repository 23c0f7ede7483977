// Which text a point of a page means.

import type { Point } from "djvukit";
import { type Line, type Span, type Text, upright } from "./lines.js";

/** The span is a word, or is empty where the point lies between words. */
export interface Target extends Span {
  line?: Line;
}

/** How far above and below its box a line still counts as pointed at, in heights of the line. */
const REACH = 0.4;
/** How much nearer the column in which a drag began seems, so that the margins around it are its own. */
const LOYALTY = 4;

/** `home` is the line at which the drag began, if that is on this page. */
export function targetAt({ lines }: Text, pixel: Point, home?: Line): Target {
  const distance = (line: Line): number => {
    const { x, y } = gapTo(line, pixel);
    return (x + Math.max(y - REACH * heightOf(line), 0) + y / 1000) / (home && isSameColumn(line, home) ? LOYALTY : 1);
  };
  const nearest = least(lines, distance);
  if (!nearest) return { start: 0, end: 0 };
  // A long line may be nearer than the short one at the point's own height.
  const column = lines.filter((line) => line === nearest || isSameColumn(line, nearest));
  const line = least(column, (other) => gapTo(other, pixel).y + gapTo(other, pixel).x / 1000) ?? nearest;
  return { ...spanIn(line, upright(pixel, line.turn)), line };
}

function spanIn(line: Line, { x, y }: Point): Span {
  const reach = REACH * heightOf(line);
  if (y < line.top - reach) return { start: line.start, end: line.start };
  if (y > line.bottom + reach) return { start: line.end, end: line.end };
  const word = least(line.words, ({ left, right }) => Math.max(left - x, x - right));
  if (!word) return line;
  if (x >= word.left && x <= word.right) return { start: word.start, end: word.end };
  const offset = x < word.left === line.isRightToLeft ? word.end : word.start;
  return { start: offset, end: offset };
}

function gapTo(line: Line, pixel: Point): Point {
  const { x, y } = upright(pixel, line.turn);
  return { x: Math.max(line.left - x, x - line.right, 0), y: Math.max(line.top - y, y - line.bottom, 0) };
}

function heightOf({ top, bottom }: Line): number {
  return bottom - top;
}

function isSameColumn(a: Line, b: Line): boolean {
  return a.turn === b.turn && a.left < b.right && b.left < a.right;
}

function least<T>(items: T[], measure: (item: T) => number): T | undefined {
  let [best, smallest]: [T | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
  for (const item of items) {
    const value = measure(item);
    if (value < smallest) [best, smallest] = [item, value];
  }
  return best;
}
