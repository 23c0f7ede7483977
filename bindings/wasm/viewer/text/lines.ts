// A page's text as lines of words, each line in a frame in which it is upright.

import type { PageText, Point, Rect } from "djvukit";
import { widthOf } from "./ruler.js";
import { type Run, runsOf } from "./runs.js";

/** A part of a page's text, by offsets. */
export interface Span {
  start: number;
  end: number;
}

export interface Word extends Span {
  left: number;
  right: number;
}

/** Its box, and those of its words, come to lie on the page when they are turned about the origin by `turn`. */
export interface Line extends Span, Rect {
  /** Degrees clockwise. */
  turn: number;
  isRightToLeft: boolean;
  words: Word[];
}

export interface Text {
  plain: string;
  lines: Line[];
}

const RIGHT_TO_LEFT = /[\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;

export function textOf(stored: PageText): Text {
  const { plain, rows } = runsOf(stored);
  const directions = rows.map(directionOf);
  const count = (turn: number): number => directions.filter((direction) => direction === turn).length;
  const usual = [0, 90, 180, 270].reduce((best, turn) => (count(turn) > count(best) ? turn : best));
  const sideways = usual % 180 === 90 ? usual : sidewaysTurnOf(rows);
  const lines = rows.map((row, index) => {
    const known = directions[index];
    const direction = known ?? { tall: sideways, wide: usual % 180 === 0 ? usual : 0, unclear: usual }[shapeOf(row)];
    const runsLeft = known === undefined ? direction % 180 === 0 : known === 180;
    const isRightToLeft = runsLeft && row.some(({ text }) => RIGHT_TO_LEFT.test(text));
    const isLeftToRight = known === undefined && direction === 180 && RIGHT_TO_LEFT.test(plain);
    return lineOf(row, isRightToLeft || isLeftToRight ? 0 : direction, isRightToLeft);
  });
  return { plain, lines };
}

/** A point of the page in the frame of a line. */
export function upright({ x, y }: Point, turn: number): Point {
  return turn === 0 ? { x, y } : upright({ x: y, y: -x }, turn - 90);
}

export function middleOf({ left, top, right, bottom }: Rect): Point {
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}

/** The way from the first word to the last, in degrees clockwise from the right, if they have boxes of their own. */
function directionOf(row: Run[]): number | undefined {
  const [first, last] = [row[0], row.at(-1)];
  if (!first || !last) return undefined;
  const [from, to] = [middleOf(first.bounds), middleOf(last.bounds)];
  const [x, y] = [to.x - from.x, to.y - from.y];
  if (x === 0 && y === 0) return undefined;
  return Math.abs(x) >= Math.abs(y) ? (x > 0 ? 0 : 180) : y > 0 ? 90 : 270;
}

function shapeOf(row: Run[]): "tall" | "wide" | "unclear" {
  const [first] = row;
  if (!first || (row.length === 1 && first.text.length < 4)) return "unclear";
  const { left, top, right, bottom } = first.bounds;
  return bottom - top > 2 * (right - left) ? "tall" : right - left > 2 * (bottom - top) ? "wide" : "unclear";
}

/** Lines that run down the page follow each other to the left. */
function sidewaysTurnOf(rows: Run[][]): number {
  const lefts = rows.flatMap((row) => (row[0] && shapeOf(row) === "tall" ? [row[0].bounds.left] : []));
  const steps = lefts.reduce((sum, left, index) => sum + Math.sign(left - (lefts[index - 1] ?? left)), 0);
  return steps < 0 ? 90 : 270;
}

function lineOf(row: Run[], turn: number, isRightToLeft: boolean): Line {
  const [start, end] = [row[0]?.start ?? 0, row.at(-1)?.end ?? 0];
  const far = Number.POSITIVE_INFINITY;
  const line: Line = { start, end, turn, isRightToLeft, words: [], left: far, top: far, right: -far, bottom: -far };
  for (const group of groupsOf(row)) {
    const box = uprightBox(group.bounds, turn);
    line.left = Math.min(line.left, box.left);
    line.top = Math.min(line.top, box.top);
    line.right = Math.max(line.right, box.right);
    line.bottom = Math.max(line.bottom, box.bottom, box.top + 1);
    for (const word of spread(group.runs, box, isRightToLeft)) line.words.push(word);
  }
  return line;
}

/** The runs that share a box. */
function groupsOf(row: Run[]): { bounds: Rect; runs: Run[] }[] {
  const groups: { bounds: Rect; runs: Run[] }[] = [];
  for (const run of row) {
    const last = groups.at(-1);
    if (last?.bounds === run.bounds) last.runs.push(run);
    else groups.push({ bounds: run.bounds, runs: [run] });
  }
  return groups;
}

/** Shares out a box by the widths that the runs have in a common font. */
function spread(runs: Run[], { left, right }: Rect, isRightToLeft: boolean): Word[] {
  let total = 0;
  const natural = runs.map(({ text, start, end }, index) => {
    if (start > (runs[index - 1]?.end ?? start)) total += widthOf(" ");
    const from = total;
    total += runs.length === 1 ? 1 : widthOf(text);
    return { start, end, from, to: total };
  });
  const scale = (right - left) / (total || 1);
  return natural.map(({ start, end, from, to }) =>
    isRightToLeft
      ? { start, end, left: right - to * scale, right: right - from * scale }
      : { start, end, left: left + from * scale, right: left + to * scale },
  );
}

function uprightBox({ left, top, right, bottom }: Rect, turn: number): Rect {
  const [a, b] = [upright({ x: left, y: top }, turn), upright({ x: right, y: bottom }, turn)];
  return { left: Math.min(a.x, b.x), top: Math.min(a.y, b.y), right: Math.max(a.x, b.x), bottom: Math.max(a.y, b.y) };
}
