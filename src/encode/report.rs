//! What the builder made of each page.

use super::Mode;
use crate::error::Warning;
use crate::geometry::Size;
use crate::iff::ChunkId;

/// What was chosen for one page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PageReport {
    /// How it was coded, which is never [`Mode::Auto`].
    pub mode: Mode,
    /// The size of the upright page.
    pub size: Size,
    /// The resolution that was written.
    pub dpi: u32,
    /// What its layers take.
    pub bytes: LayerBytes,
    /// What was assumed or worked around, such as a missing resolution.
    pub warnings: Vec<Warning>,
}

/// The coded size of each layer of a page; 0 for a layer that it lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LayerBytes {
    /// The mask, without the dictionary that it may share with other pages.
    pub mask: u64,
    /// The colours of the ink.
    pub foreground: u64,
    /// The background, or the photo.
    pub background: u64,
}

impl LayerBytes {
    pub(super) fn count(&mut self, chunk: ChunkId, bytes: u64) {
        match chunk {
            ChunkId::SJBZ | ChunkId::SMMR => self.mask += bytes,
            ChunkId::FGBZ | ChunkId::FG44 | ChunkId::FGJP => self.foreground += bytes,
            ChunkId::BG44 | ChunkId::BGJP => self.background += bytes,
            _ => {}
        }
    }
}
