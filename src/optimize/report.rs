//! What optimising saved.

use crate::error::Warning;

/// What some chunks took, and take now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Saving {
    /// Their bytes in the original.
    pub before: u64,
    /// Their bytes in the result.
    pub after: u64,
}

impl Saving {
    /// The difference.
    pub fn saved(self) -> u64 {
        self.before.saturating_sub(self.after)
    }

    pub(super) fn add(&mut self, before: u64, after: u64) {
        (self.before, self.after) = (self.before + before, self.after + after);
    }
}

/// What [`Optimizer::write`](super::Optimizer::write) did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The masks and shape dictionaries.
    pub masks: Saving,
    /// The text, annotations, palettes and outline.
    pub packed: Saving,
    /// All pages and shared components, with every chunk.
    pub components: Saving,
    /// The chunks that were copied because they cannot be decoded, or coded anew within the limits.
    pub warnings: Vec<Warning>,
}
