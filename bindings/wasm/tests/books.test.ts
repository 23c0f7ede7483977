// The viewer on real books: those of the folder that `DJVUKIT_CORPUS` names.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { corpus, djvukit } from "./fixtures.js";
import { assertExact, assertSteadyZoom, boxOf, copied, drag, inTab, pageOf, view } from "./harness.js";
import { becomes } from "./waiting.js";

/** A word as `djvukit text --format words` has it. */
interface Word {
  line: number;
  text: string;
  box: [left: number, top: number, right: number, bottom: number];
}

/** So many are taken, evenly from the folder. */
const MOST_BOOKS = Number(process.env.DJVUKIT_BOOKS ?? 8);
const books = corpus().filter((_, index, all) => index % Math.ceil(all.length / MOST_BOOKS) === 0);
const drags = { toWords: 0, toMargins: 0 };

function factsOf(name: string): { number: number; width: number; words: Word[] } {
  const { pages } = JSON.parse(djvukit("info", name, "--json").toString());
  const number = Math.min(pages.length, 2);
  const lines = djvukit("text", name, "--quiet", "--pages", String(number), "--format", "words").toString().split("\n");
  return { number, width: pages[number - 1].width, words: lines.filter(Boolean).map((line) => JSON.parse(line)) };
}

/** Whether its middle can mean no other word. */
function standsAlone(word: Word, words: Word[]): boolean {
  const [left, top, right, bottom] = word.box;
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  const holders = words.filter(({ box }) => box[0] - 4 <= x && x <= box[2] + 4 && box[1] - 4 <= y && y <= box[3] + 4);
  return holders.length === 1 && /^[\p{sc=Latin}\p{sc=Cyrillic}]{3,}$/u.test(word.text);
}

/** Whether no word lies within `length` to its right. */
function isFollowedBySpace({ box: [, top, right, bottom] }: Word, words: Word[], length: number): boolean {
  return !words.some(({ box }) => box[2] > right && box[0] < right + length && box[1] < bottom && box[3] > top);
}

async function assertSelections(tab: Page, name: string): Promise<void> {
  const { number, width, words } = factsOf(name);
  const page = await boxOf(pageOf(tab, number));
  const middleOf = ({ box }: Word): [number, number] => [
    page.x + ((box[0] + box[2]) / 2 / width) * page.width,
    page.y + ((box[1] + box[3]) / 2 / width) * page.width,
  ];
  const clear = words.filter((word) => standsAlone(word, words) && middleOf(word)[1] > 60 && middleOf(word)[1] < 780);
  if (clear.length < 10) return;
  await pageOf(tab, number).locator(".text span").first().waitFor();
  const assertDrag = async (from: Word, to: Word, end = middleOf(to)): Promise<void> => {
    await drag(tab, middleOf(from), end);
    const [first = 0, last = 0] = [words.indexOf(from), words.indexOf(to)].sort((a, b) => a - b);
    const wanted = words.slice(first, last + 1).map(({ text }) => text);
    const withoutSpaces = (text: string): string => text.replace(/[\s\p{Cc}]/gu, "");
    assert.equal(withoutSpaces(await copied(tab)), withoutSpaces(wanted.join("")), `from ${from.text} to ${end}`);
  };
  for (const shares of [
    [0, 0.1],
    [0.9, 0.3],
    [0.5, 0.99],
  ]) {
    const [from, to] = shares.map((share) => clear[Math.floor(share * clear.length)]);
    assert(from && to);
    await assertDrag(from, to);
    drags.toWords++;
  }

  // From the first word of a line to just past its last and, if no text lies further right, to beside the page.
  const [scale, edge] = [page.width / width, Math.max(...words.map(({ box }) => box[2]))];
  const lines = clear.flatMap((last) => {
    const first = clear.find((word) => word.line === last.line);
    const isWhole = words[words.indexOf(last) + 1]?.line !== last.line && isFollowedBySpace(last, words, 16 / scale);
    return first && first.box[2] < last.box[0] && isWhole ? [{ first, last }] : [];
  });
  for (const { first, last } of lines.filter((_, index) => index % 5 === 0).slice(0, 3)) {
    const [right, y] = [page.x + last.box[2] * scale, middleOf(last)[1]];
    await assertDrag(first, last, [right + 8, y]);
    if (isFollowedBySpace(last, words, edge)) await assertDrag(first, last, [page.x + page.width + 8, y]);
    drags.toMargins++;
  }
}

for (const name of books) {
  inTab(`${name}: exact pixels, true selections and a steady zoom`, async (tab) => {
    const { number } = factsOf(name);
    await view(tab, name, number);
    await assertExact(tab, name, number);
    await becomes(() => tab.locator(".error").count(), 0);
    await assertSelections(tab, name);
    await assertSteadyZoom(tab, number, [0.1, 0.3]);
  });
}

test("some of the books had text to select", () => assert(drags.toWords > 0 && drags.toMargins > 0));
