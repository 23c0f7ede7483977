//! The rows of a mask as packed bits, drawn a band at a time.

use fearless_simd::{Simd, dispatch};

use super::Stencil;
use super::stencil::{BAND_ROWS, next_band};
use crate::geometry::Rect;

/// One row of the area. The leftmost pixel is the top bit; bits past the width may be set.
pub(super) struct InkRow<'a> {
    pub(super) words: &'a [u64],
    /// For each pixel, how many more shapes than one cover it, modulo 256. Empty if none do.
    pub(super) overlaps: &'a [u8],
}

pub(super) struct InkRows<'a> {
    stencil: &'a Stencil,
    area: Rect,
    /// The rows that `bits` holds.
    band: Rect,
    next: i32,
    /// Each row has a spare word on both sides, which saves clipping.
    bits: Vec<u64>,
    stride: usize,
    overlaps: Option<Overlaps>,
}

/// A count for each bit of the band. Most bands have no overlap, and never touch it.
#[derive(Default)]
struct Overlaps {
    counts: Vec<u8>,
    rows_in_use: [bool; BAND_ROWS as usize],
}

impl<'a> InkRows<'a> {
    /// `area` is in page pixels.
    pub(super) fn new(stencil: &'a Stencil, area: Rect) -> Self {
        let stride = area.width().div_ceil(64) as usize + 2;
        let band = Rect { bottom: area.top, ..area };
        Self { stencil, area, band, next: area.top, bits: vec![0; stride * BAND_ROWS as usize], stride, overlaps: None }
    }

    pub(super) fn counting_overlaps(self) -> Self {
        Self { overlaps: Some(Overlaps::default()), ..self }
    }

    #[inline]
    pub(super) fn next_row(&mut self) -> InkRow<'_> {
        if self.next == self.band.bottom {
            self.band = Rect { top: self.next, bottom: next_band(self.next).min(self.area.bottom), ..self.area };
            self.draw_band();
        }
        let row = (self.next - self.band.top) as usize;
        self.next += 1;
        let words = row * self.stride + 1..(row + 1) * self.stride - 1;
        let overlaps = match &self.overlaps {
            Some(overlaps) if overlaps.rows_in_use[row] => &overlaps.counts[64 * words.start..64 * words.end],
            _ => &[],
        };
        InkRow { words: &self.bits[words], overlaps }
    }

    fn draw_band(&mut self) {
        self.bits.fill(0);
        if let Some(overlaps) = &mut self.overlaps {
            overlaps.clear(self.stride);
        }
        dispatch!(crate::simd::level(), simd => self.draw_shapes(simd));
    }

    #[inline(always)]
    fn draw_shapes<S: Simd>(&mut self, _: S) {
        let (stride, counts_overlaps) = (self.stride, self.overlaps.is_some());
        for placed in self.stencil.meeting(self.band) {
            for (left, top, words) in placed.strips() {
                let x = (left - self.band.left + 64) as usize;
                let mut at = (top - self.band.top) as usize * stride + x / 64;
                for word in words {
                    let ink = [word >> (x % 64), word << 1 << (63 - x % 64)];
                    let under = &mut self.bits[at..at + 2];
                    let shared = [under[0] & ink[0], under[1] & ink[1]];
                    under[0] |= ink[0];
                    under[1] |= ink[1];
                    if counts_overlaps
                        && shared[0] | shared[1] != 0
                        && let Some(overlaps) = &mut self.overlaps
                    {
                        overlaps.add(stride, at, shared[0], shared[1]);
                    }
                    at += stride;
                }
            }
        }
    }
}

impl Overlaps {
    #[cold]
    fn add(&mut self, stride: usize, word: usize, first: u64, second: u64) {
        self.counts.resize(64 * stride * BAND_ROWS as usize, 0);
        self.rows_in_use[word / stride] = true;
        let mut bits = u128::from(first) << 64 | u128::from(second);
        while bits != 0 {
            let count = &mut self.counts[64 * word + 127 - bits.trailing_zeros() as usize];
            *count = count.wrapping_add(1);
            bits &= bits - 1;
        }
    }

    fn clear(&mut self, stride: usize) {
        for (in_use, counts) in self.rows_in_use.iter_mut().zip(self.counts.chunks_mut(64 * stride)) {
            if std::mem::take(in_use) {
                counts.fill(0);
            }
        }
    }
}
