//! A subband's sparse coefficients as lines.
//!
//! Each block has a square of a subband, stored so that the bits of an index go in turn to the column and the row, its
//! lowest to their highest. The low four bits tell a bucket's 16 coefficients apart, so a bucket is a grid of four by
//! four that spans the whole square, and the bucket's number shifts that grid. For bucket 0 of a square of 8:
//!
//! ```text
//! row 6   10  .  14  .  11  .  15  .       buckets   2 3
//! row 4    2  .   6  .   3  .   7  .                 0 1   start at these corners
//! row 2    8  .  12  .   9  .  13  .
//! row 0    0  .   4  .   1  .   5  .
//! ```
//!
//! So the grid's rows start at indices 0, 8, 2 and 10, and along a row the index grows by 0, 4, 1 and 5.

use super::line::{LEAD, Line, Window};
use crate::codec::iw44::band::Band;
use crate::codec::iw44::component::Component;
use crate::codec::iw44::layout::Subband;

/// Unpacks one row of blocks at a time.
pub(super) struct SubbandRows<'a> {
    band: &'a Band,
    subband: Subband,
    blocks_across: usize,
    window: Window,
    /// How many of the window's columns lie in the picture. Edge blocks have coefficients outside it.
    columns: usize,
    /// The row of blocks that `lines` hold.
    block_row: Option<usize>,
    lines: [Line; 16],
}

impl<'a> SubbandRows<'a> {
    pub(super) fn new(component: &'a Component, subband: Subband, window: Window, width: usize) -> Self {
        Self {
            band: &component.bands[subband.band],
            subband,
            blocks_across: component.grid.columns,
            window,
            columns: window.end().min(width).saturating_sub(window.start),
            block_row: None,
            lines: Default::default(),
        }
    }

    /// Moves a row into `line`. Each can be taken once.
    pub(super) fn take(&mut self, row: usize, line: &mut Line) {
        let side = self.subband.side;
        let block_row = row >> side.trailing_zeros();
        if self.block_row.replace(block_row) != Some(block_row) {
            self.lines[..side].iter_mut().for_each(Line::clear);
            match side {
                16 => self.unpack::<16>(block_row),
                8 => self.unpack::<4>(block_row),
                4 => self.unpack::<1>(block_row),
                _ => self.unpack_part_of_bucket(block_row),
            }
        }
        std::mem::swap(line, &mut self.lines[row & (side - 1)]);
    }

    fn unpack<const N: usize>(&mut self, block_row: usize) {
        let Self { subband: Subband { side, .. }, window, .. } = *self;
        for block_column in window.start / side..window.end().div_ceil(side) {
            let block = block_row * self.blocks_across + block_column;
            if self.band.is_untouched(block) {
                continue;
            }
            // It wraps for a block that starts left of the window, whose columns there then fail the same test as those
            // to the right of it.
            let left = (block_column * side).wrapping_sub(window.start);
            if left.saturating_add(side) <= self.columns {
                self.copy_buckets::<N>(block, left);
            } else {
                self.copy_coefficients::<N>(block, left);
            }
        }
    }

    /// For the subbands of band 0, whose squares have a side of 1 or 2.
    fn unpack_part_of_bucket(&mut self, block_row: usize) {
        let Self { band, subband: Subband { side, first, .. }, window, columns, .. } = *self;
        let (shift, first_block) = (side - 1, block_row * self.blocks_across);
        for (row, line) in self.lines[..side].iter_mut().enumerate() {
            let (samples, mut any) = (&mut line.dense(window)[LEAD..][..columns], 0);
            for (column, sample) in (window.start..).zip(samples) {
                *sample = band.only_bucket(first_block + (column >> shift))[(first + 2 * row + (column & shift)) % 16];
                any |= *sample;
            }
            if any == 0 {
                line.clear();
            }
        }
    }

    /// Copies zeros and all, which is quicker than branching on them.
    #[inline(always)]
    fn copy_buckets<const N: usize>(&mut self, block: usize, left: usize) {
        let spacing = N.isqrt();
        for (bucket, values) in self.band.buckets::<N>(block) {
            let (column, row) = self.subband.position(16 * bucket);
            for (step, first) in [0, 8, 2, 10].into_iter().enumerate() {
                let line = self.lines[(row + step * spacing) % 16].dense(self.window);
                let line = &mut line[LEAD + left + column..][..=3 * spacing];
                for (step, offset) in [0, 4, 1, 5].into_iter().enumerate() {
                    line[step * spacing] = values[first + offset];
                }
            }
        }
    }

    /// For a block that the window cuts.
    fn copy_coefficients<const N: usize>(&mut self, block: usize, left: usize) {
        let Self { band, subband, window, columns, .. } = *self;
        band.visit(block, band.masks::<N>(block), |index, value| {
            let (column, row) = subband.position(index);
            if left.wrapping_add(column) < columns {
                self.lines[row].dense(window)[LEAD + left.wrapping_add(column)] = value;
            }
        });
    }
}
