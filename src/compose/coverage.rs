//! How much ink lies in each cell of a subsampled page.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x32, u32x8};

use super::Stencil;
use super::box_filter::cells_to_pixels;
use super::stencil::Placed;
use crate::geometry::{Rect, Size};

/// Room for whole vectors at either end of a row.
const SLACK: usize = 128;
/// The rows of cells that are counted at a time.
const BAND_CELLS: usize = 24;

/// Counts the ink of every shape: where shapes overlap, a pixel counts once for each. As in
/// DjVuLibre the sum is kept modulo 256, and then held to the area of a cell.
///
/// The mask is never drawn. Each shape adds its rows straight to the columns that it stands in.
pub(super) struct Coverage<'a> {
    stencil: &'a Stencil,
    subsample: usize,
    width: usize,
    /// The pixels that have not been counted yet.
    rest: Rect,
    /// For each row of cells in the band, the ink in each column of pixels.
    columns: Vec<u8>,
    stride: usize,
    /// A bit for each of those rows that a shape has touched, and the places in a row that any has.
    touched_rows: u32,
    touched: Range<usize>,
    /// The row of the band that comes next.
    next: usize,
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
        let (rest, width) = (pixels_of(stencil, subsample, region), region.width() as usize);
        let stride = rest.width() as usize + 2 * SLACK;
        Self {
            stencil,
            subsample: subsample as usize,
            width,
            rest,
            columns: vec![0; stride * BAND_CELLS.min(region.height() as usize)],
            stride,
            touched_rows: 0,
            touched: 0..0,
            next: BAND_CELLS,
            counts: vec![0; width + SLACK],
            inked: 0..0,
        }
    }

    /// The next row's counts, followed by at least 64 zeros, and the range outside which all are 0.
    pub(super) fn next_row(&mut self) -> (&[u8], Range<usize>) {
        if self.next == BAND_CELLS {
            dispatch!(crate::simd::level(), simd => self.count_band(simd));
        }
        self.counts[std::mem::take(&mut self.inked)].fill(0);
        if self.touched_rows >> self.next & 1 != 0 {
            let end = (self.touched.end - SLACK).div_ceil(self.subsample).min(self.width);
            self.inked = self.touched.start.saturating_sub(SLACK) / self.subsample..end;
            dispatch!(crate::simd::level(), simd => self.sum_cells(simd));
            self.columns[self.next * self.stride..][self.touched.clone()].fill(0);
        }
        self.next += 1;
        (&self.counts, self.inked.clone())
    }

    #[inline(always)]
    fn count_band<S: Simd>(&mut self, simd: S) {
        let band =
            Rect { bottom: self.rest.bottom.min(self.rest.top + (BAND_CELLS * self.subsample) as i32), ..self.rest };
        (self.rest.top, self.next, self.touched_rows, self.touched) = (band.bottom, 0, 0, self.stride..0);
        let stencil = self.stencil;
        stencil.for_each_meeting(
            band,
            #[inline(always)]
            |placed| self.count_shape(simd, &placed, band),
        );
    }

    #[inline(always)]
    fn count_shape<S: Simd>(&mut self, simd: S, placed: &Placed<'_>, band: Rect) {
        const BYTES: [u8; 32] =
            [3, 3, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0];
        let (bytes, bits) = (u8x32::from_slice(simd, &BYTES), u8x32::from_fn(simd, |lane| 0x80 >> (lane % 8)));
        let (side, stride, visible) = (self.subsample as u32, self.stride, placed.visible);
        let (top, bottom) = ((visible.top - band.top) as u32, (visible.bottom - band.top) as u32);
        self.touched_rows |= (2 << ((bottom - 1) / side)) - (1 << (top / side));
        for (left, _, words) in placed.strips() {
            let start = (left - band.left + SLACK as i32) as usize;
            self.touched = self.touched.start.min(start)..self.touched.end.max(start + 64);
            // Most letters fit the first half of a word.
            for half in 0..if left + 32 < visible.right { 2 } else { 1 } {
                let (mut at, mut rows_left) = ((top / side) as usize * stride + start + 32 * half, side - top % side);
                for word in words.clone() {
                    let pixels = u32x8::splat(simd, ((word << (32 * half) >> 32) as u32).to_le()).to_bytes();
                    let is_ink = (pixels.swizzle_dyn_within_blocks(bytes) & bits).simd_eq(bits);
                    let sums = &mut self.columns[at..at + 32];
                    (u8x32::from_slice(simd, sums) - is_ink.to_vector().cast_unsigned()).store_slice(sums);
                    (at, rows_left) = if rows_left == 1 { (at + stride, side) } else { (at, rows_left - 1) };
                }
            }
        }
    }

    /// Adds each column to its next neighbours, then keeps the sums that start a cell.
    #[inline(always)]
    fn sum_cells<S: Simd>(&mut self, simd: S) {
        match self.subsample {
            2 => self.sum_cells_of(simd, 2),
            3 => self.sum_cells_of(simd, 3),
            4 => self.sum_cells_of(simd, 4),
            side => self.sum_cells_of(simd, side),
        }
    }

    #[inline(always)]
    fn sum_cells_of<S: Simd>(&mut self, simd: S, side: usize) {
        let (lanes, row) = (S::u8s::LEN, &self.columns[self.next * self.stride + SLACK..]);
        let cell_starts = S::u8s::from_fn(simd, |lane| lane as u8) * side as u8;
        let (full, counts) = (S::u8s::splat(simd, (side * side) as u8), &mut self.counts[..]);
        let mut cell = self.inked.start;
        while cell < self.inked.end {
            let (columns, mut sums) = (&row[cell * side..][..lanes + side - 1], S::u8s::splat(simd, 0));
            for first in 0..side {
                sums += S::u8s::from_slice(simd, &columns[first..first + lanes]);
            }
            sums.swizzle_dyn(cell_starts).min(full).store_slice(&mut counts[cell..cell + lanes]);
            cell += lanes.div_ceil(side);
        }
        counts[self.inked.end..][..lanes].fill(0);
    }
}
