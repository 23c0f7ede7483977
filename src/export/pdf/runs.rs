//! Lines as runs of words that share a baseline and a size, which is how readers know a line.

use super::font;
use super::lines::Line;
use super::words::Word;
use crate::geometry::{Point, Rect};

/// In ems. Readers take a gap of this much for a space.
pub(super) const LEAST_GAP: f64 = 0.18;
/// A wider gap ends a piece of text in pdf.js, which turns each piece of a right-to-left line round by itself.
const WIDEST_GAP: f64 = 0.35;
/// Words that are further apart than this are in columns of their own.
const GUTTER: f64 = 2.0;

pub(super) struct Run<'a> {
    /// The left end of the baseline.
    pub(super) origin: Point,
    /// The em, in pixels.
    pub(super) size: u32,
    pub(super) slots: Vec<Slot<'a>>,
}

/// A word and its place, in ems from the origin.
pub(super) struct Slot<'a> {
    pub(super) text: &'a str,
    pub(super) spaced: bool,
    pub(super) natural_width: f64,
    pub(super) start: f64,
    pub(super) end: f64,
    /// Beyond this it would push the next word on.
    pub(super) latest_end: f64,
}

impl Slot<'_> {
    pub(super) fn width(&self) -> f64 {
        self.end - self.start
    }
}

/// Mostly one. A line that slopes is set in steps, so that its words stay over their pictures and clear of the next
/// line's. `last_size` is kept if it is about right.
pub(super) fn runs(line: &Line, last_size: Option<u32>) -> Vec<Run<'_>> {
    let highest = line.words.iter().map(|word| word.bounds.height()).max().unwrap_or(1);
    let (mut runs, mut words) = (Vec::new(), &line.words[..]);
    let whole = words.iter().map(|word| word.bounds).reduce(Rect::union).unwrap_or_default();
    // A word with ascenders and one with descenders together are about this much higher than either.
    let size = whole.height().min(highest + highest / 4);
    let size = last_size.filter(|last| last.abs_diff(size) <= size / 8).unwrap_or(size);
    while !words.is_empty() {
        let (count, band) = level_start(words, highest + highest / 2);
        let middle = band.top.midpoint(band.bottom);
        let origin = Point::new(words[0].bounds.left, middle + (size * (500 - font::DESCENT as u32) / 1000) as i32);
        let slot = |index: usize| slot(&words[index], words.get(index + 1), origin.x, size, line.is_right_to_left);
        runs.push(Run { origin, size, slots: (0..count).map(slot).collect() });
        words = &words[count..];
    }
    runs
}

/// How many of the first words go rightwards within a band of that height, and their band.
fn level_start(words: &[Word], height: u32) -> (usize, Rect) {
    let mut band = words[0].bounds;
    for (index, [last, word]) in words.array_windows().enumerate() {
        let wider = band.union(word.bounds);
        if wider.height() > height || word.bounds.left < last.bounds.left {
            return (index + 1, band);
        }
        band = wider;
    }
    (words.len(), band)
}

/// A word yields a little to the next if a space parts them, and closes a small gap if none does.
fn slot<'a>(word: &'a Word, next: Option<&Word>, origin: i32, size: u32, is_right_to_left: bool) -> Slot<'a> {
    let ems = |x: i32| f64::from(x - origin) / f64::from(size);
    let (start, right) = (ems(word.bounds.left), ems(word.bounds.right));
    let next = next.map(|next| ems(next.bounds.left)).filter(|&next| next > start);
    let (end, latest_end) = match next {
        None => (right, f64::INFINITY),
        Some(next) if !word.spaced && next - right < 0.5 => (next, f64::INFINITY),
        Some(next) => {
            let latest = (next - LEAST_GAP).max(start.midpoint(right));
            let reach = if is_right_to_left && next - right < GUTTER { right.max(next - WIDEST_GAP) } else { right };
            (reach.min(latest), latest)
        }
    };
    Slot {
        text: &word.text,
        spaced: word.spaced,
        natural_width: font::natural_width(&word.text),
        start,
        end,
        latest_end,
    }
}
