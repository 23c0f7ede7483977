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
    /// Room for the rows of whole blocks.
    squares: Vec<i16>,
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
            squares: Vec::new(),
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
                4 => self.unpack_single_buckets::<4>(block_row),
                2 => self.unpack_single_buckets::<2>(block_row),
                _ => self.unpack_single_buckets::<1>(block_row),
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

    /// For a band of one bucket a block, or part of one. Most blocks have it, so all are copied without a branch.
    fn unpack_single_buckets<const SIDE: usize>(&mut self, block_row: usize) {
        let Self { band, subband, window, columns, .. } = *self;
        let (first, left) = (block_row * self.blocks_across, window.start / SIDE);
        let blocks = first + left..first + (window.start + columns).div_ceil(SIDE);
        let Some(buckets) = band.single_buckets(blocks.clone()).filter(|_| columns > 0) else { return };
        self.squares.resize(SIDE * SIDE * blocks.len(), 0);
        let mut parts = self.squares.as_chunks_mut::<SIDE>().0.chunks_exact_mut(blocks.len());
        let mut rows: [_; SIDE] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        let (starts, offsets) = if SIDE == 4 { ([0, 8, 2, 10], [0, 4, 1, 5]) } else { ([0, 2, 0, 0], [0, 1, 0, 0]) };
        let origin = if SIDE == 4 { 0 } else { subband.first.min(16 - SIDE * SIDE) };
        for (block, values) in buckets.enumerate() {
            for (row, start) in rows.iter_mut().zip(starts) {
                row[block] = std::array::from_fn(|column| values[origin + start + offsets[column]]);
            }
        }
        for (line, row) in self.lines.iter_mut().zip(rows) {
            let row = &row.as_flattened()[window.start % SIDE..][..columns];
            if row.iter().fold(0, |any, value| any | value) != 0 {
                line.dense(window)[LEAD..][..columns].copy_from_slice(row);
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
