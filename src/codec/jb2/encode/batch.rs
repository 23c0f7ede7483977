//! What the encoder gives back.

use crate::geometry::Point;

/// The chunks of pages that were encoded together.
#[derive(Debug)]
pub(crate) struct Batch {
    /// The `Djbz` chunk, if the pages have shapes in common.
    pub(crate) dictionary: Option<Vec<u8>>,
    pub(crate) pages: Vec<Encoded>,
}

#[derive(Debug)]
pub(crate) struct Encoded {
    /// The `Sjbz` chunk.
    pub(crate) data: Vec<u8>,
    pub(crate) uses_dictionary: bool,
    /// For a coloured page, a pixel of each blit that is ink in the source.
    pub(crate) seeds: Vec<Point>,
}

impl Batch {
    pub(super) fn bytes(&self) -> usize {
        self.dictionary.iter().chain(self.pages.iter().map(|page| &page.data)).map(Vec::len).sum()
    }
}
