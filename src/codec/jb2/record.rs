//! The records that a stream is made of.

use super::layout::Corner;
use super::shape::Bits;

/// The discriminant is the number in the stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Start,
    New,
    NewForLibrary,
    NewForPage,
    Refined,
    RefinedForLibrary,
    RefinedForPage,
    Copy,
    /// A new bitmap at an absolute position.
    Picture,
    /// Before the start, the size of the dictionary that is needed. After it, a reset of the numbers.
    InheritOrReset,
    Comment,
    End,
}

impl Kind {
    pub(super) const ALL: [Self; 12] = [
        Self::Start,
        Self::New,
        Self::NewForLibrary,
        Self::NewForPage,
        Self::Refined,
        Self::RefinedForLibrary,
        Self::RefinedForPage,
        Self::Copy,
        Self::Picture,
        Self::InheritOrReset,
        Self::Comment,
        Self::End,
    ];

    pub(super) fn is_refined(self) -> bool {
        matches!(self, Self::Refined | Self::RefinedForLibrary | Self::RefinedForPage)
    }

    pub(super) fn joins_library(self) -> bool {
        matches!(self, Self::New | Self::NewForLibrary | Self::Refined | Self::RefinedForLibrary)
    }

    pub(super) fn is_placed(self) -> bool {
        matches!(self, Self::New | Self::NewForPage | Self::Refined | Self::RefinedForPage | Self::Copy | Self::Picture)
    }
}

/// What a writer is to write; fields that its kind lacks are ignored. A reader is given the default.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record<'a> {
    pub(super) kind: Kind,
    /// The place in the library of the shape to refine or copy.
    pub(super) matched: u32,
    /// The new bitmap. A start record has only its size, which is the page's.
    pub(super) bits: Bits<'a>,
    /// Of the bitmap, or for a copy of its ink.
    pub(super) corner: Corner,
    pub(super) new_line: bool,
}
