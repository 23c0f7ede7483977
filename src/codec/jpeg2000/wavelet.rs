//! The colour transform and the irreversible 9/7 wavelet (T.800, G.3 and F.4).
//!
//! The loops are plain sums over slices, which the compiler turns into vector code for each instruction set.

use fearless_simd::dispatch;

use crate::raster::{Image, PixelFormat};

/// The lifting steps. They add to the odd and the even samples in turn.
const LIFTS: [f32; 4] = [-1.586_134_3, -0.052_980_12, 0.882_911_1, 0.443_506_87];
/// The standard's K. We leave the scaling by it to the few coefficients that are kept.
const SCALE: f32 = 1.230_174_1;
const LUMA_AND_CHROMA: [[f32; 3]; 3] =
    [[0.299, 0.587, 0.114], [-0.168_75, -0.331_26, 0.5], [0.5, -0.418_69, -0.081_31]];

pub(super) struct Plane {
    pub(super) width: usize,
    pub(super) height: usize,
    values: Vec<f32>,
}

impl Plane {
    /// Grey, or else Y, Cb or Cr, around zero.
    pub(super) fn component(image: &Image, index: usize) -> Self {
        let (bytes, mut values) = (image.as_bytes(), vec![0.0; image.size().area() as usize]);
        let ([to_red, to_green, to_blue], offset) = (LUMA_AND_CHROMA[index], if index == 0 { 128.0 } else { 0.0 });
        dispatch!(crate::simd::level(), _ => {
            if image.format() == PixelFormat::Gray {
                for (value, &gray) in values.iter_mut().zip(bytes) {
                    *value = f32::from(gray) - offset;
                }
            } else {
                for (value, &[red, green, blue]) in values.iter_mut().zip(bytes.as_chunks().0) {
                    *value = to_red * f32::from(red) + to_green * f32::from(green) + to_blue * f32::from(blue) - offset;
                }
            }
        });
        Self { width: image.width() as usize, height: image.height() as usize, values }
    }

    #[inline(always)]
    pub(super) fn row(&self, y: usize) -> &[f32] {
        &self.values[y * self.width..][..self.width]
    }

    /// One level. Odd rows get the high frequencies, and each row has its low half before its high one.
    pub(super) fn transform(&mut self) {
        let mut scratch = vec![0.0; self.width];
        dispatch!(crate::simd::level(), _ => {
            // Each step down the columns trails the one before it by a row, so one sweep does all while it is cached.
            for y in 0..self.height + LIFTS.len() {
                if y < self.height {
                    transform_row(&mut self.values[y * self.width..][..self.width], &mut scratch);
                }
                if y % 2 == 0 && self.height > 1 {
                    for (lag, factor) in (1..=y).zip(LIFTS) {
                        self.lift_row(y - lag, factor);
                    }
                }
            }
        });
    }

    /// The edges are mirrors.
    #[inline(always)]
    fn lift_row(&mut self, y: usize, factor: f32) {
        if y >= self.height {
            return;
        }
        let (before, rest) = self.values.split_at_mut(y * self.width);
        let (row, after) = rest.split_at_mut(self.width);
        let above = if y == 0 { &*after } else { &before[(y - 1) * self.width..] };
        lift(row, above, if after.is_empty() { above } else { after }, factor);
    }

    /// The low frequencies of a transformed plane.
    pub(super) fn low_quarter(&self) -> Self {
        let (width, height) = (self.width.div_ceil(2), self.height.div_ceil(2));
        let mut values = Vec::with_capacity(width * height);
        (0..height).for_each(|y| values.extend_from_slice(&self.row(2 * y)[..width]));
        Self { width, height, values }
    }
}

/// What the low or high half of a line must be multiplied by, for a gain of 1 in the band that it passes.
pub(super) fn gain(length: usize, is_high: bool) -> f32 {
    match (length, is_high) {
        (1, _) => 1.0,
        (_, true) => SCALE / 2.0,
        (_, false) => 1.0 / SCALE,
    }
}

#[inline(always)]
fn transform_row(row: &mut [f32], scratch: &mut [f32]) {
    if row.len() == 1 {
        return;
    }
    scratch.copy_from_slice(row);
    let (evens, odds) = row.split_at_mut(scratch.len().div_ceil(2));
    let (pairs, unpaired) = scratch.as_chunks();
    for ((even, odd), &[first, second]) in evens.iter_mut().zip(odds.iter_mut()).zip(pairs) {
        (*even, *odd) = (first, second);
    }
    evens[pairs.len()..].copy_from_slice(unpaired);
    let last = odds.len() - 1;
    for &[predict, update] in LIFTS.as_chunks().0 {
        lift(odds, evens, &evens[1..], predict);
        if unpaired.is_empty() {
            odds[last] += 2.0 * predict * evens[last];
        } else {
            evens[last + 1] += 2.0 * update * odds[last];
        }
        evens[0] += 2.0 * update * odds[0];
        lift(&mut evens[1..], odds, &odds[1..], update);
    }
}

#[inline(always)]
fn lift(values: &mut [f32], before: &[f32], after: &[f32], factor: f32) {
    for ((value, before), after) in values.iter_mut().zip(before).zip(after) {
        *value += factor * (before + after);
    }
}
