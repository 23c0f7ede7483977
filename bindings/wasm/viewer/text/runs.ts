// Cuts a page's text into what a selection takes whole: words, and the characters of scripts without spaces.

import type { PageText, Rect } from "djvukit";

export interface Run {
  text: string;
  /** Its offsets in the text that `runsOf` returns. */
  start: number;
  end: number;
  /** The runs of a line that share a box share this object too. */
  bounds: Rect;
}

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
const RUN = new RegExp(String.raw`[${UNSPACED}]\p{M}*|[^\s\p{Cc}${UNSPACED}]+`, "gu");

/** The text that the words cover, and its runs, a row for each line. */
export function runsOf({ words, plain: stored }: PageText): { plain: string; rows: Run[][] } {
  const rows: Run[][] = [];
  const gapBefore = gapsOf(stored);
  let plain = "";
  let last: Rect | undefined;
  for (const word of words) {
    for (const [text] of word.text.matchAll(RUN)) {
      const gap = gapBefore(text);
      const bounds = last && isSame(last, word.bounds) ? last : word.bounds;
      if (last) plain += gap;
      if (!last || gap.includes("\n") || areApart(last, bounds)) rows.push([]);
      rows.at(-1)?.push({ text, start: plain.length, end: plain.length + text.length, bounds });
      plain += text;
      last = bounds;
    }
  }
  divideSharedBoxes(rows);
  return { plain, rows };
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
    return gap && (/\n+/.exec(gap)?.[0] ?? " ");
  };
}

function isSame(a: Rect, b: Rect): boolean {
  return a.left === b.left && a.top === b.top && a.right === b.right && a.bottom === b.bottom;
}

/** Whether they lie more than a line apart both across and down, so that no line could hold both. */
function areApart(a: Rect, b: Rect): boolean {
  const thickness = ({ left, top, right, bottom }: Rect): number => Math.min(right - left, bottom - top);
  const across = Math.max(a.left - b.right, b.left - a.right);
  const down = Math.max(a.top - b.bottom, b.top - a.bottom);
  return Math.min(across, down) > 0 && Math.max(across, down) > 3 * Math.max(thickness(a), thickness(b));
}

/** Where a paragraph or a page has one box for all its lines, each line gets a strip of it. */
function divideSharedBoxes(rows: Run[][]): void {
  const sharing = new Map<Rect, Run[][]>();
  for (const row of rows) {
    const bounds = row[0]?.bounds;
    if (!bounds || bounds !== row.at(-1)?.bounds) continue;
    if (!sharing.get(bounds)?.push(row)) sharing.set(bounds, [row]);
  }
  for (const [box, lines] of sharing) {
    const height = (box.bottom - box.top) / lines.length;
    for (const [index, line] of lines.entries()) {
      const bounds = { ...box, top: box.top + index * height, bottom: box.top + (index + 1) * height };
      for (const run of line) run.bounds = bounds;
    }
  }
}
