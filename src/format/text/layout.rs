//! Sorts a page's words into lines and paragraphs, whichever of those zones the page has.

use super::{PageText, Zone, ZoneKind, is_blank};
use crate::geometry::Rect;

/// A word, and the numbers of its paragraph and line on the page, counting from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedWord<'a> {
    pub(crate) zone: Zone<'a>,
    pub(crate) paragraph: usize,
    pub(crate) line: usize,
}

/// What lies between two words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Space,
    Line,
    Paragraph,
}

impl Gap {
    fn around(kind: ZoneKind) -> Self {
        match kind {
            ZoneKind::Character => Self::None,
            ZoneKind::Word => Self::Space,
            ZoneKind::Line => Self::Line,
            _ => Self::Paragraph,
        }
    }

    fn of(blank: char) -> Self {
        match blank {
            '\0' => Self::None,
            '\n' | '\r' | '\u{85}' | '\u{2028}' => Self::Line,
            '\x0b' | '\x0c' | '\x1d' | '\x1e' | '\x1f' | '\u{2029}' => Self::Paragraph,
            _ => Self::Space,
        }
    }

    fn as_str(self) -> &'static str {
        ["", " ", "\n", "\n\n"][self as usize]
    }
}

impl PageText {
    /// The text for reading: a space between words, a line feed after each line, an empty line
    /// between paragraphs, and no other control character.
    pub fn plain(&self) -> String {
        let mut plain = PlainText { text: String::with_capacity(self.text.len() + 1), gap: Gap::None };
        // The stored string has the say, since zones need not cover it; they add missing separators.
        let mut done = 0;
        for zone in self.root().walk() {
            let start = zone.range().start;
            if start >= done {
                plain.push(&self.text[done..start]);
                plain.gap = plain.gap.max(Gap::around(zone.kind()));
                done = start;
            }
        }
        plain.push(&self.text[done..]);
        plain.finish()
    }

    /// The words whose centres lie in `area`, laid out as by [`Self::plain`].
    pub fn text_in(&self, area: Rect) -> String {
        let mut plain = PlainText { text: String::new(), gap: Gap::None };
        let mut previous = None;
        for word in self.placed_words().into_iter().filter(|word| holds_center(area, word.zone.bounds())) {
            plain.gap = match previous.replace(word) {
                Some(previous) if previous.paragraph != word.paragraph => Gap::Paragraph,
                Some(previous) if previous.line != word.line => Gap::Line,
                _ => Gap::Space,
            };
            plain.push(word.zone.text());
        }
        plain.finish()
    }

    /// [`Self::words`], numbered by the zones that hold them and the separators between them.
    pub(crate) fn placed_words(&self) -> Vec<PlacedWord<'_>> {
        let mut words: Vec<PlacedWord<'_>> = Vec::new();
        let mut open: Vec<Zone<'_>> = Vec::new();
        let mut gap = Gap::None;
        for zone in self.root().walk() {
            while let Some(ended) = open.pop_if(|outer| outer.subtree().end <= zone.subtree().start) {
                gap = gap.max(Gap::around(ended.kind()));
            }
            gap = gap.max(Gap::around(zone.kind()));
            open.push(zone);
            if !zone.is_undivided() || zone.text().is_empty() {
                continue;
            }
            let (paragraph, line) = words.last().map_or((0, 0), |last| {
                gap = gap.max(self.stored_gap(last.zone));
                (last.paragraph + usize::from(gap == Gap::Paragraph), last.line + usize::from(gap >= Gap::Line))
            });
            words.push(PlacedWord { zone, paragraph, line });
            gap = Gap::None;
        }
        words
    }

    /// The largest separator that follows a word in the stored string.
    fn stored_gap(&self, word: Zone<'_>) -> Gap {
        const LONGEST_RUN: usize = 8;
        let end = word.range().start + word.stored_text().trim_end_matches(is_blank).len();
        let run = self.text[end..].chars().take(LONGEST_RUN).take_while(|&next| is_blank(next));
        run.map(Gap::of).max().unwrap_or(Gap::None)
    }
}

fn holds_center(area: Rect, word: Rect) -> bool {
    let (x, y) = (word.left.midpoint(word.right), word.top.midpoint(word.bottom));
    area.contains(crate::geometry::Point::new(x, y))
}

/// Text in which each run of blanks becomes the largest gap that it stands for.
struct PlainText {
    text: String,
    gap: Gap,
}

impl PlainText {
    fn push(&mut self, stored: &str) {
        for character in stored.chars() {
            if character.is_ascii_graphic()
                || !(character == ' ' || character.is_control() || Gap::of(character) > Gap::Space)
            {
                if self.gap != Gap::None && !self.text.is_empty() {
                    self.text.push_str(self.gap.as_str());
                }
                self.gap = Gap::None;
                self.text.push(character);
            } else {
                self.gap = self.gap.max(Gap::of(character));
            }
        }
    }

    fn finish(mut self) -> String {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text
    }
}
