//! Puts a text layer together again from what its methods tell.

use std::ops::Range;

use super::{PageText, Record, ZoneKind};
use crate::error::{Error, Result};
use crate::format::tolerance::DEEPEST_TREE;
use crate::geometry::{Rect, Size};

impl PageText {
    /// The very text that has this [`page_size`](Self::page_size), [string](Self::as_str) and [`zones`](Self::zones),
    /// for programs that keep one in a form of their own. Each zone is its kind, bounds, range and number of children.
    /// A [`TextBuilder`](crate::TextBuilder) serves new text better.
    ///
    /// ```
    /// use djvukit::{Document, PageText};
    ///
    /// let text = Document::open("testdata/sample.djvu")?.page(2)?.text()?;
    /// let zones = text.zones().map(|zone| (zone.kind(), zone.bounds(), zone.range(), zone.children().count()));
    /// assert_eq!(PageText::from_parts(text.page_size(), text.as_str().into(), zones)?, text);
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn from_parts(
        page_size: Size,
        text: String,
        zones: impl IntoIterator<Item = (ZoneKind, Rect, Range<usize>, usize)>,
    ) -> Result<Self> {
        let mut page = Self { zones: Vec::new(), ..Self::without_zones(page_size, text) };
        let no_tree = || Error::invalid_input("the zones do not make one tree within the text");
        // The zones that still await children, and how many.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (index, (kind, bounds, range, children)) in zones.into_iter().enumerate() {
            if page.text.get(range.clone()).is_none() || (index > 0 && open.is_empty()) || open.len() > DEEPEST_TREE {
                return Err(no_tree());
            }
            open.last_mut().into_iter().for_each(|(_, awaited)| *awaited -= 1);
            open.push((index, children));
            page.zones.push(Record { kind, bounds, range, subtree_end: 0 });
            while let Some((whole, _)) = open.pop_if(|(_, awaited)| *awaited == 0) {
                page.zones[whole].subtree_end = index + 1;
            }
        }
        if page.zones.is_empty() || !open.is_empty() { Err(no_tree()) } else { Ok(page) }
    }
}
