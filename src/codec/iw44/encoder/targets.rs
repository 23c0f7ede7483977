//! The values that a component's coefficients should have.

use fearless_simd::dispatch;

use super::analysis::{Direction, analyze, analyze_in_strips, energy};
use super::coefficients::Coefficients;
use super::mask::{FULLY_VISIBLE, Mask};
use super::samples::{Samples, UNIT};
use crate::codec::iw44::band::Band;
use crate::codec::iw44::component::Component;
use crate::codec::iw44::header::PictureHeader;
use crate::codec::iw44::layout::{BANDS, Grid, buckets_in};
use crate::codec::iw44::synthesis::Plane;

/// How far a target moves in a round. All move at once, and overlapping ones would overshoot
/// together, by up to 3.9 times.
const PACE: f32 = 0.3;
/// The last coefficients of a row or column reach to the picture's edge, and so have more energy.
const EDGE_PACE: f32 = 0.5;

pub(super) struct Targets {
    pub(super) values: Coefficients<i16>,
    /// The largest magnitude in each bucket.
    pub(super) peaks: [Vec<u16>; BANDS],
}

impl Targets {
    /// The exact coefficients of `samples`, which are used up.
    pub(super) fn new(picture: &PictureHeader, samples: &mut [f32]) -> Self {
        let mut targets = Self { values: Coefficients::new(Grid::of(picture.size)), peaks: Default::default() };
        analyze(samples, picture.size.width as usize, Direction::Inverse, |row| {
            targets.values.store_row(&row, round);
        });
        targets.find_peaks();
        targets
    }

    /// As `new`, without holding all the samples.
    pub(super) fn of_component(picture: &PictureHeader, samples: &Samples<'_>, component: usize) -> Self {
        let mut targets = Self { values: Coefficients::new(Grid::of(picture.size)), peaks: Default::default() };
        let load = |first, strip: &mut [f32]| samples.load_from(first, component, strip);
        analyze_in_strips(picture.size, load, |row| targets.values.store_row(&row, round));
        targets.find_peaks();
        targets
    }

    /// Moves each target towards the value that would be best if all other coefficients stayed as
    /// `coded`. So coefficients make up for one another's errors, and ignore hidden pixels.
    pub(super) fn improve(
        &mut self,
        picture: &PictureHeader,
        coded: &Component,
        samples: &mut [f32],
        mask: Option<&Mask>,
        scratch: &mut Coefficients<i16>,
    ) {
        subtract_decoded(picture, coded, samples);
        if let Some(mask) = mask {
            samples.iter_mut().zip(mask.visible()).for_each(|(error, visible)| *error *= visible);
        }
        analyze(samples, picture.size.width as usize, Direction::Transpose, |row| {
            let is_top = row.row + 1 >= (picture.size.height as usize).div_ceil(2 * row.scale);
            let gain = if is_top { EDGE_PACE } else { 1.0 } / energy(row.scale, row.phase);
            if let Some(last) = row.values.last_mut() {
                *last *= EDGE_PACE;
            }
            scratch.store_row(&row, move |slope| round(gain * slope));
        });
        for (band, shifts) in scratch.bands.iter().enumerate() {
            let (targets, shifts) = (self.values.bands[band].as_flattened_mut(), shifts.as_flattened());
            let visibility = mask.map(|mask| mask.visibility.bands[band].as_flattened());
            dispatch!(crate::simd::level(), _ => approach(targets, shifts, visibility));
            match buckets_in(band) {
                1 => add_coded::<1>(&coded.bands[band], targets),
                4 => add_coded::<4>(&coded.bands[band], targets),
                _ => add_coded::<16>(&coded.bands[band], targets),
            }
        }
        self.find_peaks();
    }

    fn find_peaks(&mut self) {
        for (peaks, buckets) in self.peaks.iter_mut().zip(&self.values.bands) {
            peaks.resize(buckets.len(), 0);
            dispatch!(crate::simd::level(), _ => for (peak, bucket) in peaks.iter_mut().zip(buckets) {
                *peak = bucket.iter().fold(0, |peak, value| peak.max(value.unsigned_abs()));
            });
        }
    }
}

/// The best value is the coded one plus a shift. This takes a step towards the shift, which is dense.
#[inline(always)]
fn approach(targets: &mut [i16], shifts: &[i16], visibility: Option<&[u8]>) {
    let step = |target: &mut i16, shift: f32| *target = round((1.0 - PACE) * f32::from(*target) + PACE * shift);
    let pairs = targets.iter_mut().zip(shifts);
    match visibility {
        None => pairs.for_each(|(target, &shift)| step(target, shift.into())),
        Some(shares) => pairs.zip(shares).for_each(|((target, &shift), &share)| {
            step(target, f32::from(shift) * FULLY_VISIBLE / f32::from(share).max(PACE * FULLY_VISIBLE));
        }),
    }
}

/// The rest of that step: towards the coded values, which are sparse.
fn add_coded<const N: usize>(coded: &Band, targets: &mut [i16]) {
    for (block, targets) in targets.chunks_exact_mut(16 * N).enumerate() {
        coded.visit::<N>(block, coded.masks(block), |index, value| {
            targets[index] = round(f32::from(targets[index]) + PACE * f32::from(value));
        });
    }
}

pub(super) fn subtract_decoded(picture: &PictureHeader, coded: &Component, samples: &mut [f32]) {
    let (width, height) = (picture.size.width as usize, picture.size.height as usize);
    let mut decoded = Plane::new(picture, coded, 1, 0, 0..width, height - 1);
    for (y, row) in samples.chunks_exact_mut(width).enumerate().rev() {
        let decoded = decoded.samples(y);
        dispatch!(crate::simd::level(), _ => for (sample, &decoded) in row.iter_mut().zip(decoded) {
            // Overshooting white or black does no harm.
            *sample -= f32::from(decoded).max(sample.min(-128.0 * UNIT)).min(sample.max(127.0 * UNIT));
        });
    }
}

/// The nearest 16-bit value. Adding 1.5 x 2^23 leaves it in the low bits, which vectorises where a cast does not.
#[inline(always)]
fn round(value: f32) -> i16 {
    (value.clamp(-32767.0, 32767.0) + 12_582_912.0).to_bits() as i16
}
