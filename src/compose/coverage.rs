//! How much ink lies in each cell of a subsampled page.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

use super::Stencil;
use super::bits::{InkLanes, inked_span};
use super::box_filter::cells_to_pixels;
use super::ink::InkRows;
use crate::geometry::{Rect, Size};

/// Room for whole vectors at the end of a row.
const SLACK: usize = 128;

/// Counts the ink of every shape: where shapes overlap, a pixel counts once for each. As in
/// DjVuLibre the sum is kept modulo 256, and then held to the area of a cell.
pub(super) struct Coverage<'a> {
    ink: InkRows<'a>,
    subsample: usize,
    width: usize,
    /// The ink in each column of pixels of one row of cells.
    columns: Vec<u8>,
    counts: Vec<u8>,
    /// The counts outside this range are 0.
    inked: Range<usize>,
}

/// The page pixels that a `region` of cells covers.
pub(super) fn pixels_of(stencil: &Stencil, subsample: u32, region: Rect) -> Rect {
    cells_to_pixels(stencil.mask.size(), Size::new(subsample, subsample), region)
}

impl<'a> Coverage<'a> {
    pub(super) fn new(stencil: &'a Stencil, subsample: u32, region: Rect) -> Self {
        let area = pixels_of(stencil, subsample, region);
        let width = region.width() as usize;
        Self {
            ink: InkRows::new(stencil, area).counting_overlaps(),
            subsample: subsample as usize,
            width,
            columns: vec![0; area.width() as usize + SLACK],
            counts: vec![0; width + SLACK],
            inked: 0..0,
        }
    }

    /// The next row's counts, followed by at least 64 zeros, and the range outside which all are 0.
    pub(super) fn next_row(&mut self) -> (&[u8], Range<usize>) {
        self.counts[self.inked.clone()].fill(0);
        dispatch!(crate::simd::level(), simd => self.count(simd));
        (&self.counts, self.inked.clone())
    }

    #[inline(always)]
    fn count<S: Simd>(&mut self, simd: S) {
        let pixels = self.sum_columns(simd);
        self.inked = 0..0;
        if !pixels.is_empty() {
            self.inked = pixels.start / self.subsample..pixels.end.div_ceil(self.subsample).min(self.width);
            self.sum_cells(simd);
            self.columns[pixels].fill(0);
        }
    }

    /// Returns the columns that it touched.
    #[inline(always)]
    fn sum_columns<S: Simd>(&mut self, simd: S) -> Range<usize> {
        let lanes = InkLanes::new::<1, 0>(simd);
        let (mut first, mut end) = (usize::MAX / 64, 0);
        for _ in 0..self.subsample {
            let row = self.ink.next_row();
            let span = inked_span(row.words);
            if span.is_empty() {
                continue;
            }
            (first, end) = (first.min(span.start), end.max(span.end));
            for (columns, &word) in self.columns.as_chunks_mut::<64>().0[span.clone()].iter_mut().zip(&row.words[span])
            {
                let sums = u8x64::from_slice(simd, columns);
                lanes.paper(word).select(sums, sums + 1).store_slice(columns);
            }
            self.columns.iter_mut().zip(row.overlaps).for_each(|(sum, &more)| *sum = sum.wrapping_add(more));
        }
        64 * first..64 * end
    }

    /// Adds each column to its next neighbours, then keeps the sums that start a cell.
    #[inline(always)]
    fn sum_cells<S: Simd>(&mut self, simd: S) {
        let (side, lanes) = (self.subsample, S::u8s::LEN);
        let cell_starts = S::u8s::from_fn(simd, |lane| lane as u8) * side as u8;
        let full = S::u8s::splat(simd, (side * side) as u8);
        for cell in self.inked.clone().step_by(lanes.div_ceil(side)) {
            let mut sums = S::u8s::splat(simd, 0);
            for columns in self.columns[cell * side..][..lanes + side - 1].windows(lanes) {
                sums += S::u8s::from_slice(simd, columns);
            }
            sums.swizzle_dyn(cell_starts).min(full).store_slice(&mut self.counts[cell..][..lanes]);
        }
        self.counts[self.inked.end..][..lanes].fill(0);
    }
}
