//! Lines as runs of words that share a baseline and a size, which is how readers know a line.

use super::font;
use super::lines::TextLine;
use super::words::Word;
use crate::geometry::{Point, Rect};

/// In ems. Readers take a gap of this much for a space.
pub(super) const LEAST_GAP: f64 = 0.18;
/// A wider gap ends a piece of text in pdf.js, which turns each piece of a right-to-left line round by itself.
const WIDEST_GAP: f64 = 0.35;
/// Words that are further apart than this are in columns of their own.
const GUTTER: f64 = 2.0;

/// How many times narrower than their natural width words may be set.
const CROWDING: f64 = 2.5;

pub(super) struct TextRun<'a> {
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

/// Of lines that run the same way.
pub(super) fn runs(lines: &[TextLine]) -> Vec<TextRun<'_>> {
    let mut runs: Vec<TextRun<'_>> = Vec::new();
    for line in lines {
        runs.extend(runs_of(line, runs.last().map(|run| run.size)));
    }
    // Backwards, since moving a word may already part it from the one before.
    let mut parted: Vec<TextRun<'_>> = Vec::with_capacity(runs.len());
    for mut run in runs.into_iter().rev() {
        let moved = parted.last().and_then(|next| run.part_from(next.origin));
        parted.extend(moved.into_iter().chain((!run.slots.is_empty()).then_some(run)));
    }
    parted.reverse();
    parted
}

impl TextRun<'_> {
    /// pdf.js glues on text that steps back, unless it also moves up or down by half an em. That happens where a page
    /// slopes by about a line. Then this takes the last word off, and moves it just far enough.
    fn part_from(&mut self, next: Point) -> Option<Self> {
        let (em, drop) = (f64::from(self.size), next.y - self.origin.y);
        let steps_back = |last: &mut Slot<'_>| f64::from(next.x - self.origin.x) / em < last.end - 1.0;
        let last = self.slots.pop_if(|last| 2 * drop.unsigned_abs() <= self.size && steps_back(last))?;
        let (right, distance) = ((last.start * em).round(), self.size as i32 / 2 + 1);
        let origin = Point::new(self.origin.x + right as i32, next.y + if drop < 0 { distance } else { -distance });
        let slot = Slot { start: 0.0, end: last.width(), latest_end: f64::INFINITY, ..last };
        Some(Self { origin, size: self.size, slots: vec![slot] })
    }
}

/// Mostly one. A line that slopes is set in steps, so that its words stay over their pictures and clear of the next
/// line's. `last_size` is kept if it is about right.
fn runs_of(line: &TextLine, last_size: Option<u32>) -> Vec<TextRun<'_>> {
    let highest = line.words.iter().map(|word| word.bounds.height()).max().unwrap_or(1);
    let (mut runs, mut words) = (Vec::new(), &line.words[..]);
    let whole = words.iter().map(|word| word.bounds).reduce(Rect::union).unwrap_or_default();
    // A word with ascenders and one with descenders together are about this much higher than either.
    let level_height = highest + highest / 4;
    let is_level = whole.height() <= highest + highest / 2;
    let (size, step_height) =
        if is_level { (whole.height().min(level_height), u32::MAX) } else { (highest, level_height) };
    // A crowded line gets smaller letters, which leaves room for its spaces.
    let natural_width: f64 = words.iter().map(|word| font::natural_width(&word.text) + LEAST_GAP).sum();
    let size = size.min((CROWDING * f64::from(whole.width()) / natural_width) as u32).max(1);
    let size = last_size.filter(|last| last.abs_diff(size) <= size / 8).unwrap_or(size);
    while !words.is_empty() {
        let (count, band) = level_start(words, step_height);
        let middle = band.top.midpoint(band.bottom);
        let origin = Point::new(words[0].bounds.left, middle + (size * (500 - font::DESCENT as u32) / 1000) as i32);
        let slot = |index: usize| slot(&words[index], words.get(index + 1), origin.x, size, line.is_right_to_left);
        runs.push(TextRun { origin, size, slots: (0..count).map(slot).collect() });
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
