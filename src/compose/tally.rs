//! The ink of one batch of shapes within a band, and the colour that it adds there.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::bits::InkLanes;
use super::foreground::opacities;
use super::stencil::Placed;
use crate::geometry::Rect;

/// Both kinds remember what they touched, so that a batch costs its own ink and not the band's area.
pub(super) enum Tally {
    /// At the page's own size: a bit for each pixel, and the words that are not 0.
    Pixels { bits: Vec<u64>, touched: Vec<usize> },
    /// At a subsample: a count for each cell, and the runs of cells that may not be 0.
    Cells { side: i32, counts: Vec<u8>, touched: Vec<Range<usize>>, opacities: Box<[i32; 256]> },
}

impl Tally {
    /// For a band of this many cells, whose rows are a multiple of 64 apart.
    pub(super) fn new(subsample: u32, cells: usize) -> Self {
        if subsample == 1 {
            return Self::Pixels { bits: vec![0; cells / 64], touched: Vec::new() };
        }
        let opacities = Box::new(opacities(subsample));
        Self::Cells { side: subsample as i32, counts: vec![0; cells], touched: Vec::new(), opacities }
    }

    /// Adds the part of a shape that lies in `area`, the band's pixels.
    #[inline(always)]
    pub(super) fn count(&mut self, placed: &Placed<'_>, area: Rect, stride: usize) {
        for (left, top, words) in placed.strips() {
            let (left, top) = (left - area.left, top - area.top);
            let visible = from_bit(-left) & !from_bit(area.width() as i32 - left);
            let words = words.map(|word| word & visible);
            match self {
                Self::Pixels { bits, touched } => {
                    let (column, shift) = (left.div_euclid(64), left.rem_euclid(64));
                    for (y, word) in (top..).zip(words) {
                        for (column, ink) in [(column, word >> shift), (column + 1, word << 1 << (63 - shift))] {
                            if ink != 0 {
                                let at = y as usize * (stride / 64) + column as usize;
                                touched.extend((bits[at] == 0).then_some(at));
                                bits[at] |= ink;
                            }
                        }
                    }
                }
                Self::Cells { side, counts, touched, .. } => {
                    let (mut words, mut row, mut rows_left) = (words, (top / *side) as usize, *side - top % *side);
                    while words.len() > 0 {
                        let sums = ColumnSums::of(words.by_ref().take(rows_left as usize));
                        let cells = sums.add_to(&mut counts[row * stride..], left, *side);
                        touched.push(row * stride + cells.start..row * stride + cells.end);
                        (row, rows_left) = (row + 1, *side);
                    }
                }
            }
        }
    }

    /// Adds `color` to `sums` as far as the batch covers each cell, and forgets the batch.
    #[inline(always)]
    pub(super) fn drain<S: Simd>(&mut self, simd: S, color: [u8; 3], sums: &mut [[u8; 3]]) {
        match self {
            Self::Pixels { bits, touched } => {
                let (parts, colors) = (InkLanes::for_rgb(simd), [color; 64]);
                for at in touched.drain(..) {
                    let word = std::mem::take(&mut bits[at]);
                    let sums = sums[64 * at..][..64].as_flattened_mut().chunks_exact_mut(64);
                    for ((sums, colors), lanes) in sums.zip(colors.as_flattened().chunks_exact(64)).zip(&parts) {
                        let (old, colors) = (u8x64::from_slice(simd, sums), u8x64::from_slice(simd, colors));
                        lanes.paper(word).select(old, old.saturating_add(colors)).store_slice(sums);
                    }
                }
            }
            Self::Cells { side, counts, touched, opacities } => {
                let full = (*side * *side) as u8;
                for cells in touched.drain(..) {
                    for (count, sums) in counts[cells.clone()].iter_mut().zip(&mut sums[cells]) {
                        let opacity = opacities[usize::from(std::mem::take(count).min(full))];
                        for (sum, color) in sums.iter_mut().zip(color) {
                            *sum = sum.saturating_add(((i32::from(color) * opacity) >> 16) as u8);
                        }
                    }
                }
            }
        }
    }
}

/// The pixels of a word from this one on.
#[inline(always)]
fn from_bit(x: i32) -> u64 {
    u64::MAX.unbounded_shr(x.max(0) as u32)
}

/// For each of 64 columns the ink in up to 15 rows, as a word for each binary digit. A cell then
/// takes four population counts, however many rows it has.
struct ColumnSums([u64; 4]);

impl ColumnSums {
    #[inline(always)]
    fn of(rows: impl Iterator<Item = u64>) -> Self {
        let mut digits = [0; 4];
        for mut carry in rows {
            for digit in &mut digits {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
            }
        }
        Self(digits)
    }

    /// Adds to a row of cells, given the pixel at which the columns start. Returns the cells with ink.
    #[inline(always)]
    fn add_to(&self, counts: &mut [u8], left: i32, side: i32) -> Range<usize> {
        let ink = self.0.iter().fold(0, |ink, digit| ink | digit);
        if ink == 0 {
            return 0..0;
        }
        let first = (left + ink.leading_zeros() as i32) / side;
        let cells = first as usize..((left + 63 - ink.trailing_zeros() as i32) / side) as usize + 1;
        let (mut rest, mut beyond) = (u64::MAX, from_bit((first + 1) * side - left));
        for count in &mut counts[cells.clone()] {
            let sum = self.0.iter().rev().fold(0, |sum, digit| 2 * sum + (digit & rest & !beyond).count_ones());
            *count = count.wrapping_add(sum as u8);
            (rest, beyond) = (beyond, beyond >> side);
        }
        cells
    }
}
