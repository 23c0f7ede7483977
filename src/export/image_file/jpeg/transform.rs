//! From a block of samples to its quantised coefficients.
//!
//! The transform is that of Arai, Agui and Nakajima, on eight columns at once. It only adds and multiplies, each step
//! rounded alone, so its results are the same on every instruction set.

use std::f32::consts::FRAC_1_SQRT_2;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u8x16, u8x64};

use super::tables::STEPS;

/// For each place in zigzag order, that of its coefficient here: column by column.
pub(super) const ZIGZAG: [u8; 64] = {
    let (mut places, mut index, mut step) = ([0; 64], 0, 0);
    while step < 15 * 8 {
        let (diagonal, along) = (step / 8, step % 8);
        if along <= diagonal && diagonal - along < 8 {
            let (column, row) = if diagonal % 2 == 0 { (along, diagonal - along) } else { (diagonal - along, along) };
            places[index] = 8 * column + row;
            index += 1;
        }
        step += 1;
    }
    places
};

/// What the transform makes each frequency too large by: √2 cos(kπ/16), but for the first.
const GAINS: [f32; 8] = [1.0, 1.387_039_8, 1.306_563, 1.175_875_6, 1.0, 0.785_694_96, 0.541_196_1, 0.275_899_38];
/// Adding this rounds a small number to a whole one, which then stands in the low 16 bits.
const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
/// The first coefficient of a block of middle grey.
const MIDDLE: f32 = 64.0 * 128.0;

pub(super) struct Quantizer {
    /// In zigzag order.
    pub(super) steps: [u8; 64],
    factors: [f32; 64],
}

impl Quantizer {
    /// The quality scales the steps as it does in libjpeg.
    pub(super) fn new(table: usize, quality: u8) -> Self {
        let percent = if quality < 50 { 5000 / u32::from(quality) } else { 200 - 2 * u32::from(quality) };
        let steps = STEPS[table].map(|step| ((u32::from(step) * percent + 50) / 100).clamp(1, 255) as u8);
        let mut factors = [0.0; 64];
        for (place, step) in ZIGZAG.map(usize::from).into_iter().zip(steps) {
            factors[place] = 1.0 / (8.0 * f32::from(step) * GAINS[place / 8] * GAINS[place % 8]);
        }
        Self { steps, factors }
    }

    /// The only coefficient of a block of one level.
    #[inline(always)]
    pub(super) fn flat(&self, level: u8) -> i16 {
        ((64.0 * f32::from(level) - MIDDLE) * self.factors[0] + ROUNDER).to_bits() as i16
    }

    /// Fills `coefficients`, and gives a bit in zigzag order for each that is not 0.
    #[inline(always)]
    pub(super) fn transform<S: Simd>(&self, simd: S, rows: &[[u8; 8]; 8], coefficients: &mut [i16; 64]) -> u64 {
        let mut lines = [f32x8::splat(simd, 0.0); 8];
        for (lines, rows) in lines.as_chunks_mut::<2>().0.iter_mut().zip(rows.as_chunks::<2>().0) {
            let (upper, lower) = u8x16::from_slice(simd, rows.as_flattened()).widen();
            let (upper, lower) = upper.combine(lower).widen();
            *lines = [upper.cast_signed().to_float(), lower.cast_signed().to_float()];
        }
        let mut lines = cosines(transposed(cosines(lines)));
        lines[0] -= f32x8::from_slice(simd, &[MIDDLE, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);

        let mut whole = [i32x8::splat(simd, 0); 8];
        for ((whole, line), factors) in whole.iter_mut().zip(lines).zip(self.factors.as_chunks::<8>().0) {
            let rounded: i32x8<S> = (line * f32x8::from_slice(simd, factors) + ROUNDER).bitcast();
            *whole = rounded - ROUNDER.to_bits() as i32;
        }
        let [a, b, c, d, e, f, g, h] = whole;
        let pairs = [a.saturating_narrow(b), c.saturating_narrow(d), e.saturating_narrow(f), g.saturating_narrow(h)];
        for (pair, out) in pairs.iter().zip(coefficients.as_chunks_mut::<16>().0) {
            pair.store_slice(out);
        }
        let small = pairs[0].saturating_narrow(pairs[1]).combine(pairs[2].saturating_narrow(pairs[3]));
        !small.swizzle_dyn(u8x64::from_slice(simd, &ZIGZAG)).simd_eq(0).to_bitmask()
    }
}

#[inline(always)]
fn cosines<S: Simd>([x0, x1, x2, x3, x4, x5, x6, x7]: [f32x8<S>; 8]) -> [f32x8<S>; 8] {
    let (outer, inner) = ((x0 + x7) + (x3 + x4), (x1 + x6) + (x2 + x5));
    let (outer_slope, inner_slope) = ((x0 + x7) - (x3 + x4), (x1 + x6) - (x2 + x5));
    let even = (inner_slope + outer_slope) * FRAC_1_SQRT_2;

    let (d0, d1, d2, d3) = (x0 - x7, x1 - x6, x2 - x5, x3 - x4);
    let (low, middle, high) = (d3 + d2, (d2 + d1) * FRAC_1_SQRT_2, d1 + d0);
    let shared = (low - high) * 0.382_683_43;
    let (low, high) = (low * GAINS[6] + shared, high * GAINS[2] + shared);
    let (sum, difference) = (d0 + middle, d0 - middle);
    [
        outer + inner,
        sum + high,
        outer_slope + even,
        difference - low,
        outer - inner,
        difference + low,
        outer_slope - even,
        sum - high,
    ]
}

#[inline(always)]
fn transposed<S: Simd>(mut lines: [f32x8<S>; 8]) -> [f32x8<S>; 8] {
    for _ in 0..3 {
        let [a, b, c, d, e, f, g, h] = lines;
        let ((a, e), (b, f), (c, g), (d, h)) = (a.interleave(e), b.interleave(f), c.interleave(g), d.interleave(h));
        lines = [a, e, b, f, c, g, d, h];
    }
    lines
}
