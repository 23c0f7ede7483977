//! A row of samples, padded for vector loops.

use std::ops::Range;

/// The entries before a line's first sample, for a filter's left taps.
pub(super) const LEAD: usize = 2;
/// The entries after its last, so that loops can run on by two of the widest vectors.
const TAIL: usize = 72;

/// The columns that a line holds. The first is even, so that a line splits into pairs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub(super) start: usize,
    pub(super) len: usize,
}

impl Window {
    pub(super) fn new(columns: Range<usize>) -> Self {
        let start = columns.start & !1;
        Self { start, len: columns.end - start }
    }

    pub(super) fn end(self) -> usize {
        self.start + self.len
    }

    pub(super) fn padded_len(self) -> usize {
        LEAD + self.len + TAIL
    }
}

/// Most lines of detail are all zero. Those hold nothing, and steps that involve only them are skipped.
#[derive(Default)]
pub(super) struct Line(Vec<i16>);

impl Line {
    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// All entries, padding included.
    pub(super) fn or<'a>(&'a self, zeros: &'a [i16]) -> &'a [i16] {
        if self.is_zero() { zeros } else { &self.0 }
    }

    /// All entries, padding included, to write to.
    #[inline(always)]
    pub(super) fn dense(&mut self, window: Window) -> &mut [i16] {
        if self.is_zero() {
            self.0.resize(window.padded_len(), 0);
        }
        &mut self.0
    }
}
