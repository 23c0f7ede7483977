//! The pages, shared annotations and bookmarks of the result, as the changes so far have left them.

use std::sync::Arc;

use super::links::{Destination, PageKey};
use super::script::Script;
use crate::document::Component;
use crate::format::info::Info;
use crate::format::outline::Original;
use crate::geometry::Rotation;
use crate::iff::ChunkId;

/// The chunks of backgrounds and foregrounds.
pub(super) const COLOR_LAYERS: [ChunkId; 7] =
    [ChunkId::BG44, ChunkId::BGJP, ChunkId(*b"BG2k"), ChunkId::FG44, ChunkId::FGJP, ChunkId::FGBZ, ChunkId(*b"FG2k")];

/// A page of an input, and what is to be different about it.
#[derive(Clone)]
pub(super) struct EditedPage {
    pub(super) key: PageKey,
    pub(super) label: Option<Vec<u8>>,
    /// On top of its own rotation.
    pub(super) turn: Rotation,
    pub(super) dpi: Option<u16>,
    /// The payload of a new TXTz chunk; empty for no text.
    pub(super) text: Option<Arc<[u8]>>,
    /// What takes the place of the annotations in its own component.
    pub(super) annotations: Option<Arc<Script>>,
    pub(super) inheritance: Inheritance,
    /// Whether it is to include the document's shared annotations, if it does not yet.
    pub(super) joins_shared: bool,
    /// Whether it is to do without its [`COLOR_LAYERS`].
    pub(super) loses_colors: bool,
}

impl EditedPage {
    pub(super) fn new(key: PageKey, label: Option<Vec<u8>>) -> Self {
        let (turn, inheritance) = (Rotation::Upright, Inheritance::All);
        Self {
            key,
            label,
            turn,
            dpi: None,
            text: None,
            annotations: None,
            inheritance,
            joins_shared: false,
            loses_colors: false,
        }
    }

    /// Whether a stored thumbnail would be wrong.
    pub(super) fn looks_different(&self) -> bool {
        self.turn != Rotation::Upright || self.loses_colors
    }

    pub(super) fn changed(&self, stored: Info) -> Info {
        Info { rotation: stored.rotation.then(self.turn), dpi: self.dpi.unwrap_or(stored.dpi), ..stored }
    }
}

/// Which of the annotations of its includes a page goes on showing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inheritance {
    All,
    /// It has turned, and has turned copies of the areas among its own.
    AllButAreas,
    Nothing,
}

/// The shared annotations of the result. There can be only one such component, so those of the other inputs become
/// plain includes of their own pages.
#[derive(Clone, Default)]
pub(super) struct SharedComponent {
    /// The input that it comes from, and its entry there.
    pub(super) stored: Option<(usize, usize)>,
    pub(super) replacement: Option<Script>,
}

impl SharedComponent {
    pub(super) fn is(&self, input: usize, component: &Component) -> bool {
        component.index.is_some_and(|entry| self.stored == Some((input, entry)))
    }

    pub(super) fn adopt(&mut self, input: usize, entry: Option<usize>) {
        self.stored = entry.map(|entry| (input, entry)).or(self.stored);
    }

    pub(super) fn exists(&self) -> bool {
        self.stored.is_some() || self.replacement.is_some()
    }
}

/// A bookmark that knows its page.
pub(super) struct Mark {
    pub(super) depth: usize,
    pub(super) title: String,
    pub(super) target: String,
    pub(super) original: Original,
    pub(super) destination: Destination,
    /// The input that a warning about it is to name.
    pub(super) input: usize,
}
