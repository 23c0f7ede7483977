//! Sorts a page's words into lines and paragraphs, whichever of those zones the page has.

use super::{PageText, Zone, ZoneKind, is_blank};
use crate::geometry::{Point, Rect};

/// A word, and the numbers of its paragraph and line on the page, counting from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedWord<'a> {
    pub(crate) zone: Zone<'a>,
    pub(crate) paragraph: usize,
    pub(crate) line: usize,
}

impl PlacedWord<'_> {
    /// The box around all of `words`.
    pub(crate) fn bounds(words: &[Self]) -> Rect {
        words.iter().map(|word| word.zone.bounds()).reduce(Rect::union).unwrap_or_default()
    }

    fn gap_before(self, next: Self) -> Gap {
        if self.paragraph != next.paragraph {
            Gap::Paragraph
        } else if self.line != next.line {
            Gap::Line
        } else if run_together(self.zone, next.zone) {
            Gap::None
        } else {
            Gap::Space
        }
    }
}

/// Whether nothing is stored between two zones of a line, and no space is missing there either.
fn run_together(zone: Zone<'_>, next: Zone<'_>) -> bool {
    let (text, next_text) = (zone.stored_text(), next.stored_text());
    let touch = zone.range().end == next.range().start && !text.ends_with(is_blank) && !next_text.starts_with(is_blank);
    let is_character = zone.kind().max(next.kind()) == ZoneKind::Character;
    touch && (is_character || text.ends_with(needs_no_spaces) || next_text.starts_with(needs_no_spaces))
}

/// Whether it belongs to a script that is written without spaces: Thai to Myanmar, Khmer, CJK.
pub(crate) fn needs_no_spaces(character: char) -> bool {
    matches!(character, '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{2e80}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}'
        | '\u{f900}'..='\u{faff}' | '\u{ff00}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
}

/// What lies between two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    None,
    Space,
    Line,
    Paragraph,
}

impl Gap {
    fn around(kind: ZoneKind) -> Self {
        match kind {
            ZoneKind::Word | ZoneKind::Character => Self::None,
            ZoneKind::Line => Self::Line,
            _ => Self::Paragraph,
        }
    }

    /// What a blank character stands for.
    fn of(blank: char) -> Self {
        match blank {
            '\n' | '\r' | '\u{85}' | '\u{2028}' => Self::Line,
            '\x0b' | '\x0c' | '\x1d' | '\x1e' | '\x1f' | '\u{2029}' => Self::Paragraph,
            _ => Self::Space,
        }
    }
}

impl PageText {
    /// The text for reading: a space between words, a line feed after each line, an empty line
    /// between paragraphs, and no other control character.
    pub fn plain(&self) -> String {
        let mut plain = String::with_capacity(self.text.len() + 1);
        self.for_each_run(&self.placed_words(), |gap, _, run| append(&mut plain, gap, run));
        ended(plain)
    }

    /// The words whose centres lie in `area`, laid out as by [`Self::plain`].
    pub fn text_in(&self, area: Rect) -> String {
        laid_out(self.placed_words().into_iter().filter(|word| area.contains(center(word.zone.bounds()))))
    }

    /// The text and the box of each line, also where the page has no zones for lines. The lines within an undivided
    /// zone all have its box.
    pub fn lines(&self) -> Vec<(String, Rect)> {
        let mut lines = Vec::new();
        for words in self.placed_words().chunk_by(|a, b| a.line == b.line) {
            let (plain, bounds) = (laid_out(words.iter().copied()), PlacedWord::bounds(words));
            lines.extend(plain.lines().filter(|line| !line.is_empty()).map(|line| (line.into(), bounds)));
        }
        lines
    }

    /// Hands `take` each run of characters that are not blank, with the gap before it and its offset.
    ///
    /// The stored string has the say, since zones need not cover it; they add the separators it lacks.
    pub(crate) fn for_each_run(&self, words: &[PlacedWord<'_>], mut take: impl FnMut(Gap, usize, &str)) {
        let (mut done, mut gap) = (0, Gap::None);
        for &[word, next] in words.array_windows() {
            let start = next.zone.range().start;
            if start > done {
                split_runs(&self.text[done..start], &mut gap, |gap, offset, run| take(gap, done + offset, run));
                if gap == Gap::None || word.line != next.line {
                    gap = gap.max(word.gap_before(next));
                }
                done = start;
            }
        }
        split_runs(&self.text[done..], &mut gap, |gap, offset, run| take(gap, done + offset, run));
    }

    /// [`Self::words`], numbered by the zones that hold them and the separators between them.
    pub(crate) fn placed_words(&self) -> Vec<PlacedWord<'_>> {
        let mut words: Vec<PlacedWord<'_>> = Vec::with_capacity(self.zones.len());
        let mut open: Vec<Zone<'_>> = Vec::new();
        let mut gap = Gap::None;
        for zone in self.root().walk() {
            while let Some(ended) = open.pop_if(|outer| outer.subtree().end <= zone.subtree().start) {
                gap = gap.max(Gap::around(ended.kind()));
            }
            gap = gap.max(Gap::around(zone.kind()));
            let is_in_line = open.last().is_some_and(|parent| parent.kind() == ZoneKind::Line);
            open.push(zone);
            if !zone.is_undivided() || zone.text().is_empty() {
                continue;
            }
            let (paragraph, line) = words.last().map_or((0, 0), |last| {
                if !is_in_line {
                    gap = gap.max(self.gap_without_lines(last.zone, zone));
                }
                (last.paragraph + usize::from(gap == Gap::Paragraph), last.line + usize::from(gap >= Gap::Line))
            });
            words.push(PlacedWord { zone, paragraph, line });
            gap = Gap::None;
        }
        words
    }

    /// The same, but other zones stand in only on a page that has no words, so that a list is of one kind.
    pub(crate) fn listed_words(&self) -> Vec<PlacedWord<'_>> {
        let mut words = self.placed_words();
        if words.iter().any(|word| word.zone.kind() == ZoneKind::Word) {
            words.retain(|word| word.zone.kind() == ZoneKind::Word);
        }
        words
    }

    /// Where no zone marks the lines, the stored separators and the boxes still tell.
    fn gap_without_lines(&self, word: Zone<'_>, next: Zone<'_>) -> Gap {
        const LONGEST_RUN: usize = 8;
        let end = word.range().start + word.stored_text().trim_end_matches(is_blank).len();
        let separators = self.text[end..].chars().take(LONGEST_RUN).take_while(|&next| is_blank(next));
        let (a, b) = (word.bounds(), next.bounds());
        let are_apart = (a.bottom < b.top || b.bottom < a.top) && (a.right < b.left || b.right < a.left);
        let wraps = are_apart && word.kind() == ZoneKind::Word;
        separators.map(Gap::of).fold(if wraps { Gap::Line } else { Gap::None }, Gap::max)
    }
}

fn laid_out<'a>(words: impl Iterator<Item = PlacedWord<'a>>) -> String {
    let (mut plain, mut previous) = (String::new(), None::<PlacedWord<'_>>);
    for word in words {
        let mut gap = previous.replace(word).map_or(Gap::None, |previous| previous.gap_before(word));
        split_runs(word.zone.text(), &mut gap, |gap, _, run| append(&mut plain, gap, run));
    }
    ended(plain)
}

/// `gap` is what lies before `text` on entry, and what lies after it on return.
#[inline]
fn split_runs(text: &str, gap: &mut Gap, mut take: impl FnMut(Gap, usize, &str)) {
    let mut start = 0;
    for (offset, blank) in text.char_indices().filter(|&(_, character)| is_blank(character)).chain([(text.len(), ' ')])
    {
        if offset > start {
            take(std::mem::replace(gap, Gap::None), start, &text[start..offset]);
        }
        if offset < text.len() {
            *gap = Gap::of(blank).max(*gap);
        }
        start = offset + blank.len_utf8();
    }
}

#[inline]
pub(super) fn append(plain: &mut String, gap: Gap, run: &str) {
    match gap {
        _ if plain.is_empty() => {}
        Gap::None => {}
        Gap::Space => plain.push(' '),
        Gap::Line => plain.push('\n'),
        Gap::Paragraph => plain.push_str("\n\n"),
    }
    plain.push_str(run);
}

pub(super) fn ended(plain: String) -> String {
    if plain.is_empty() { plain } else { plain + "\n" }
}

fn center(rect: Rect) -> Point {
    Point::new(rect.left.midpoint(rect.right), rect.top.midpoint(rect.bottom))
}
