//! The neighbours that make up a pixel's context.
//!
//! A context holds a few bits from each of several rows. Moving one pixel to the right shifts it by
//! one and brings in one new bit a row, so each row is read from a register that runs ahead.

use super::shape::{Bits, Shape, window, window_after};
use crate::geometry::{Point, Rect, Size};

/// A bitmap that another is refined from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference<'a> {
    pub(super) bits: Bits<'a>,
    /// The pixel of the reference that lies under the top left pixel of the new bitmap.
    pub(super) origin: Point,
}

impl<'a> Reference<'a> {
    /// Centres the ink of `shape` under a bitmap of that size.
    pub(super) fn centered(shape: Shape<'a>, size: Size) -> Self {
        Self { bits: shape.bits(), origin: centered_origin(shape.ink_box(), size) }
    }
}

/// Of two middle rows or columns, the lower or left one counts as the centre.
pub(super) fn centered_origin(ink: Rect, size: Size) -> Point {
    let center = |area: Rect| {
        Point::new(area.left + ((area.right - area.left - 1) >> 1), area.top + ((area.bottom - area.top) >> 1))
    };
    let (old, new) = (center(ink), center(size.into()));
    Point::new(old.x - new.x, old.y - new.y)
}

/// A row of neighbours, and the column of it that is the rightmost neighbour of pixel 0.
pub(super) type Neighbors<'a> = (&'a [u64], i32);

/// A template with `ROWS` rows besides the one being coded.
pub(super) trait Template<const ROWS: usize>: Copy {
    /// The lowest bit of each row's part of a context. Below them are the pixels to the left.
    const STARTS: [u32; ROWS];
    const CONTEXTS: usize;
    /// The bits of a context that are known one pixel earlier, or come from that pixel.
    const HISTORY: usize = {
        let (mut bits, mut row) = (Self::CONTEXTS - 1, 0);
        while row < ROWS {
            bits &= !(1 << Self::STARTS[row]);
            row += 1;
        }
        bits
    };

    /// The neighbours of row `y` of `own`, whose rows above `y` are known.
    fn neighbors<'a>(&'a self, own: Bits<'a>, y: i32) -> [Neighbors<'a>; ROWS];

    /// The history of a row's first pixel.
    #[inline(always)]
    fn first_history(neighbors: &[Neighbors<'_>; ROWS]) -> usize {
        let mut history = 0;
        for (row, &(words, x)) in neighbors.iter().enumerate() {
            let end = Self::STARTS.get(row + 1).copied().unwrap_or(Self::CONTEXTS.ilog2());
            let known = end - Self::STARTS[row] - 1;
            if known > 0 {
                history |= (window(words, x - known as i32) >> (64 - known) << (Self::STARTS[row] + 1)) as usize;
            }
        }
        history
    }

    /// The rightmost neighbours of the 64 pixels of the word with that index.
    #[inline(always)]
    fn ahead(neighbors: &[Neighbors<'_>; ROWS], index: usize) -> [u64; ROWS] {
        let mut ahead = [0; ROWS];
        for (bits, &(words, x)) in ahead.iter_mut().zip(neighbors) {
            *bits = window_after(words, index, x);
        }
        ahead
    }

    #[inline(always)]
    fn context(history: usize, ahead: &[u64; ROWS]) -> usize {
        let fresh = ahead.iter().zip(Self::STARTS).fold(0, |fresh, (bits, start)| fresh | bits >> 63 << start);
        (history | fresh as usize) & (Self::CONTEXTS - 1)
    }

    #[inline(always)]
    fn next_history(context: usize, ink: bool) -> usize {
        context << 1 & Self::HISTORY | usize::from(ink)
    }
}

/// Two pixels to the left, five in the row above and three in the row above that.
#[derive(Clone, Copy)]
pub(super) struct Direct;

impl Template<2> for Direct {
    const STARTS: [u32; 2] = [2, 7];
    const CONTEXTS: usize = 1 << 10;

    #[inline(always)]
    fn neighbors<'a>(&'a self, own: Bits<'a>, y: i32) -> [Neighbors<'a>; 2] {
        [(own.row(y - 1), 2), (own.row(y - 2), 1)]
    }
}

/// One pixel to the left and three above; of the reference, one above, three level and three below.
impl Template<4> for Reference<'_> {
    const STARTS: [u32; 4] = [1, 4, 5, 8];
    const CONTEXTS: usize = 1 << 11;

    #[inline(always)]
    fn neighbors<'a>(&'a self, own: Bits<'a>, y: i32) -> [Neighbors<'a>; 4] {
        let (old, x, level) = (self.bits, self.origin.x, y + self.origin.y);
        [(own.row(y - 1), 1), (old.row(level - 1), x), (old.row(level), x + 1), (old.row(level + 1), x + 1)]
    }
}
