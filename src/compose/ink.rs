//! The rows of a mask as packed bits, drawn a band at a time.

use fearless_simd::dispatch;

use super::Stencil;
use super::stencil::{BAND_ROWS, next_band};
use crate::geometry::Rect;

pub(super) struct InkRows<'a> {
    stencil: &'a Stencil,
    area: Rect,
    /// The rows that `bits` holds.
    band: Rect,
    next: i32,
    /// Each row has a spare word on both sides, which saves clipping.
    bits: Vec<u64>,
    stride: usize,
}

impl<'a> InkRows<'a> {
    /// `area` is in page pixels.
    pub(super) fn new(stencil: &'a Stencil, area: Rect) -> Self {
        let stride = area.width().div_ceil(64) as usize + 2;
        let band = Rect { bottom: area.top, ..area };
        Self { stencil, area, band, next: area.top, bits: vec![0; stride * BAND_ROWS as usize], stride }
    }

    /// The leftmost pixel is the top bit; bits past the width may be set.
    #[inline]
    pub(super) fn next_row(&mut self) -> &[u64] {
        if self.next == self.band.bottom {
            self.band = Rect { top: self.next, bottom: next_band(self.next).min(self.area.bottom), ..self.area };
            self.draw_band();
        }
        let row = (self.next - self.band.top) as usize;
        self.next += 1;
        &self.bits[row * self.stride + 1..(row + 1) * self.stride - 1]
    }

    fn draw_band(&mut self) {
        let (band, stride, bits) = (self.band, self.stride, &mut self.bits[..]);
        bits.fill(0);
        // No vectors are used, but the better instruction sets also shift faster.
        dispatch!(crate::simd::level(), _ => self.stencil.for_each_meeting(
            band,
            #[inline(always)]
            |placed| {
                for (left, top, words) in placed.strips() {
                    let x = (left - band.left + 64) as usize;
                    let mut at = (top - band.top) as usize * stride + x / 64;
                    for word in words {
                        let under = &mut bits[at..at + 2];
                        under[0] |= word >> (x % 64);
                        under[1] |= word << 1 << (63 - x % 64);
                        at += stride;
                    }
                }
            },
        ));
    }
}
