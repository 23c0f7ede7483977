//! The text layer (TXTa, TXTz): a string, and a tree of boxes that point into it.

mod builder;
pub(crate) mod hyphen;
pub(crate) mod layout;
mod parts;
mod read;
mod stored;
#[cfg(all(test, feature = "edit"))]
mod tests;

#[cfg(feature = "edit")]
mod write;
mod zone;

use std::ops::Range;

pub use builder::TextBuilder;
pub(crate) use read::MEMORY_PER_BYTE;
pub use stored::{StoredText, StoredZone};
pub use zone::{Zone, ZoneKind};

use super::tolerance::Warnings;
use crate::error::Warning;
use crate::geometry::{Point, Rect, Rotation, Size};

const VERSION: u8 = 1;
/// Added to each signed 16-bit field of a zone.
const BIAS: i32 = 0x8000;

/// The text of one page, with the box of each line and word. A [`TextBuilder`] makes a new one.
///
/// Boxes are in pixels of the page as displayed: after its rotation, from the top left corner.
///
/// ```
/// use djvukit::{Point, Rect, Size, TextBuilder, ZoneKind};
///
/// let mut builder = TextBuilder::new(Size::new(600, 800));
/// builder.begin(ZoneKind::Line, None);
/// builder.push(ZoneKind::Word, Rect::from_xywh(10, 10, 90, 30), "Hello");
/// builder.push(ZoneKind::Word, Rect::from_xywh(110, 10, 90, 30), "world");
/// let text = builder.finish();
///
/// assert_eq!(text.plain(), "Hello world\n");
/// assert_eq!(text.word_at(Point::new(120, 20)).unwrap().text(), "world");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PageText {
    page_size: Size,
    text: String,
    /// In reading order, parents first. The first is the root, which is always there.
    zones: Vec<Record>,
    pub(crate) warnings: Warnings,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Record {
    kind: ZoneKind,
    bounds: Rect,
    /// On character boundaries of the text.
    range: Range<usize>,
    /// The index after the last descendant.
    subtree_end: usize,
}

impl PageText {
    /// Text of which only the page is known, and no finer position.
    pub(crate) fn without_zones(page_size: Size, text: String) -> Self {
        let root = Record { kind: ZoneKind::Page, bounds: page_size.into(), range: 0..text.len(), subtree_end: 1 };
        Self { page_size, text, zones: vec![root], warnings: Warnings::default() }
    }

    /// The size of the page that the boxes refer to.
    pub fn page_size(&self) -> Size {
        self.page_size
    }

    /// The string as stored, with its separators and any other control characters. One that was
    /// not UTF-8 has been read in its [`CodePage`](crate::CodePage).
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether there is nothing but white space, as on a page without a text layer.
    pub fn is_empty(&self) -> bool {
        self.text.chars().all(is_blank)
    }

    /// The zone that holds all others. It is the only one if the page has text without positions.
    pub fn root(&self) -> Zone<'_> {
        Zone::new(self, 0)
    }

    /// Every zone in reading order, parents before their children.
    pub fn zones(&self) -> impl Iterator<Item = Zone<'_>> {
        (0..self.zones.len()).map(|index| Zone::new(self, index))
    }

    /// The words in reading order, without blank ones. Where a line or a larger zone is not divided
    /// into words, it stands in for them: see [`Zone::kind`].
    pub fn words(&self) -> impl Iterator<Item = Zone<'_>> {
        self.root().words()
    }

    /// The word under a pixel; the smallest, if several are.
    pub fn word_at(&self, point: Point) -> Option<Zone<'_>> {
        self.words().filter(|word| word.bounds().contains(point)).min_by_key(|word| word.bounds().size().area())
    }

    /// The damage that reading worked around.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// The same text on the page scaled to `page_size`.
    #[must_use]
    pub fn scaled(self, page_size: Size) -> Self {
        let from = self.page_size;
        self.with_boxes(page_size, |rect| scale_box(rect, from, page_size))
    }

    /// The same text on the page turned by `rotation`.
    #[must_use]
    pub fn rotated(self, rotation: Rotation) -> Self {
        let from = self.page_size;
        self.with_boxes(from.rotated(rotation), |rect| rect.rotated(rotation, from))
    }

    /// Says how large the page is, where the boxes came without that.
    #[cfg(feature = "import")]
    pub(crate) fn on_whole_page(mut self, page_size: Size) -> Self {
        (self.page_size, self.zones[0].bounds) = (page_size, page_size.into());
        self
    }

    pub(crate) fn with_boxes(mut self, page_size: Size, map: impl Fn(Rect) -> Rect) -> Self {
        self.page_size = page_size;
        for zone in &mut self.zones {
            zone.bounds = map(zone.bounds);
        }
        self
    }
}

/// Whether a character only separates words.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

/// A box on a page of the size `from`, on one of the size `to`.
pub(crate) fn scale_box(rect: Rect, from: Size, to: Size) -> Rect {
    let x = |edge| scale_edge(edge, from.width, to.width);
    let y = |edge| scale_edge(edge, from.height, to.height);
    Rect::from_edges(x(rect.left), y(rect.top), x(rect.right), y(rect.bottom))
}

fn scale_edge(edge: i32, from: u32, to: u32) -> i32 {
    if from == 0 { edge } else { (f64::from(edge) * f64::from(to) / f64::from(from)).round() as i32 }
}

/// A box as the chunk has it: rows count from the bottom of the unrotated page.
#[derive(Clone, Copy, Default)]
struct Stored {
    left: i64,
    bottom: i64,
    width: i64,
    height: i64,
    /// The range of the text, in bytes.
    start: i64,
    length: i64,
}

/// What a zone's left edge, bottom edge and text start are counted from.
struct ZoneOrigin {
    left: i64,
    bottom: i64,
    /// 1 if the vertical offset counts upwards, else -1.
    direction: i64,
    start: i64,
}

impl ZoneOrigin {
    fn of(kind: ZoneKind, height: i64, parent: Option<Stored>, sibling: Option<Stored>) -> Self {
        match (parent, sibling) {
            (None, _) => Self { left: 0, bottom: 0, direction: 1, start: 0 },
            (Some(p), None) => {
                Self { left: p.left, bottom: p.bottom + p.height - height, direction: -1, start: p.start }
            }
            (_, Some(s)) if matches!(kind, ZoneKind::Page | ZoneKind::Paragraph | ZoneKind::Line) => {
                Self { left: s.left, bottom: s.bottom - height, direction: -1, start: s.start + s.length }
            }
            (_, Some(s)) => Self { left: s.left + s.width, bottom: s.bottom, direction: 1, start: s.start + s.length },
        }
    }
}

/// A zone whose children are being read or written.
struct OpenZone {
    index: usize,
    stored: Stored,
    last_child: Option<Stored>,
    children_left: usize,
}
