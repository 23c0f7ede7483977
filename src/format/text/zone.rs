//! A view of one zone of a page's text.

use std::ops::Range;
use std::{fmt, iter};

use super::{PageText, Record, is_blank};
use crate::geometry::Rect;
use crate::named::named;

/// What a [`Zone`] stands for. Kinds are ordered from the largest to the finest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ZoneKind {
    /// The whole page.
    Page,
    /// A column.
    Column,
    /// A block of paragraphs.
    Region,
    /// A paragraph.
    Paragraph,
    /// A line.
    Line,
    /// A word.
    Word,
    /// A character.
    Character,
}

named!(ZoneKind, "kind of zone", {
    Page => "page", Column => "column", Region => "region", Paragraph => "para", Line => "line", Word => "word", Character => "char",
});

impl ZoneKind {
    /// In the order of their codes, which count from 1.
    pub(crate) const ALL: [Self; 7] =
        [Self::Page, Self::Column, Self::Region, Self::Paragraph, Self::Line, Self::Word, Self::Character];

    /// The character that ends such a zone's text.
    pub(crate) fn separator(self) -> Option<char> {
        [None, Some('\x0b'), Some('\x1d'), Some('\x1f'), Some('\n'), Some(' '), None][self as usize]
    }
}

/// A part of a page's text, such as a line or a word, and its box.
#[derive(Clone, Copy)]
pub struct Zone<'a> {
    page: &'a PageText,
    index: usize,
}

impl<'a> Zone<'a> {
    pub(super) fn new(page: &'a PageText, index: usize) -> Self {
        Self { page, index }
    }

    fn record(self) -> &'a Record {
        &self.page.zones[self.index]
    }

    /// What it stands for.
    pub fn kind(self) -> ZoneKind {
        self.record().kind
    }

    /// Its box on the displayed page. It may be empty, or lie partly off the page.
    pub fn bounds(self) -> Rect {
        self.record().bounds
    }

    /// Its text, without white space and control characters at either end.
    pub fn text(self) -> &'a str {
        self.stored_text().trim_matches(is_blank)
    }

    /// Its bytes in [`PageText::as_str`], separators included.
    pub fn range(self) -> Range<usize> {
        self.record().range.clone()
    }

    pub(crate) fn stored_text(self) -> &'a str {
        &self.page.text[self.range()]
    }

    /// The zones directly inside it, in reading order.
    pub fn children(self) -> impl Iterator<Item = Zone<'a>> {
        let within = move |index| (index < self.record().subtree_end).then_some(Self { index, ..self });
        iter::successors(within(self.index + 1), move |child| within(child.record().subtree_end))
    }

    /// Its words, as [`PageText::words`] gives them for the whole page.
    pub fn words(self) -> impl Iterator<Item = Zone<'a>> {
        self.walk().filter(|zone| zone.is_undivided() && !zone.text().is_empty())
    }

    /// Itself and its descendants, parents first, without entering the undivided ones.
    pub(crate) fn walk(self) -> impl Iterator<Item = Zone<'a>> {
        iter::successors(Some(self), move |zone| {
            let index = if zone.is_undivided() { zone.record().subtree_end } else { zone.index + 1 };
            (index < self.record().subtree_end).then_some(Self { index, ..self })
        })
    }

    /// Whether it is a word, or holds nothing larger than characters.
    pub(crate) fn is_undivided(self) -> bool {
        self.kind() >= ZoneKind::Word || self.children().all(|child| child.kind() == ZoneKind::Character)
    }

    /// The positions, in [`PageText::zones`], of itself and its descendants.
    pub(crate) fn subtree(self) -> Range<usize> {
        self.index..self.record().subtree_end
    }
}

impl fmt::Debug for Zone<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Zone").field(&self.kind()).field(&self.bounds()).field(&self.text()).finish()
    }
}
