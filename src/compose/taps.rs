//! Filters along a row in which each output pixel weighs two neighbouring input pixels, in sixteenths.
//!
//! A filter is planned once for all rows. A byte shuffle fetches the pairs of samples for eight outputs from a window
//! of the input, whatever the step and the number of channels.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x16, u8x32, u16x16};

/// The bytes that an input row needs after its end, for whole windows to be loaded from it.
pub(super) const SLACK: usize = 32 + 3;
/// The outputs that are computed at once.
const GROUP: usize = 32;
/// Enlarging by a whole number repeats its patterns within this many.
const LONGEST_PERIOD: usize = 36;

/// With `SETS` weights for each pair, of which a row takes one.
pub(super) struct Taps<const SETS: usize> {
    fetch: Fetch,
    /// For each group, where the windows of its four parts start, and which pattern it has.
    groups: Vec<([u32; 4], u32)>,
    patterns: Vec<Pattern<SETS>>,
}

/// The cheapest way that reaches all inputs.
#[derive(Clone, Copy)]
enum Fetch {
    /// A window of 16 bytes serves 16 outputs.
    Shared,
    /// One of 16 bytes serves 8.
    Narrow,
    /// One of 32 bytes serves 8.
    Wide,
}

#[derive(PartialEq)]
#[repr(align(64))]
struct Pattern<const SETS: usize> {
    picks: [[u8; 2]; GROUP],
    weights: [[[u8; 2]; GROUP]; SETS],
}

impl<const SETS: usize> Taps<SETS> {
    /// For each output pixel, the left one of its inputs and their weights. No step is longer than two pixels.
    pub(super) fn new(pixels: impl ExactSizeIterator<Item = (u32, [[u8; 2]; SETS])>, channels: usize) -> Self {
        let length = (pixels.len() * channels).next_multiple_of(GROUP);
        let (mut inputs, mut weights) = (Vec::with_capacity(length), Vec::with_capacity(length));
        for (pixel, of_pixel) in pixels {
            for channel in 0..channels as u32 {
                inputs.push(pixel * channels as u32 + channel);
                weights.push(of_pixel);
            }
        }
        inputs.resize(length, inputs.last().copied().unwrap_or(0));
        weights.resize(length, [[0; 2]; SETS]);

        let start = |part: &[u32]| part.iter().copied().fold(u32::MAX, u32::min);
        let fits = |part: &[u32]| part.iter().copied().fold(0, u32::max) - start(part) + (channels as u32) < 16;
        let (fetch, part) = match () {
            _ if inputs.chunks(16).all(fits) => (Fetch::Shared, 16),
            _ if inputs.chunks(8).all(fits) => (Fetch::Narrow, 8),
            _ => (Fetch::Wide, 8),
        };
        let mut taps = Self { fetch, groups: Vec::new(), patterns: Vec::new() };
        for (inputs, weights) in inputs.as_chunks::<GROUP>().0.iter().zip(weights.as_chunks::<GROUP>().0) {
            let windows = [0, 8, 16, 24].map(|first| start(&inputs[first / part * part..][..part]));
            let pick = |lane: usize| (inputs[lane] - windows[lane / 8]) as u8;
            let pattern = taps.share(Pattern {
                picks: std::array::from_fn(|lane| [pick(lane), pick(lane) + channels as u8]),
                weights: std::array::from_fn(|set| weights.map(|weights| weights[set])),
            });
            taps.groups.push((windows, pattern));
        }
        taps
    }

    /// Sharing keeps the plan of a long row in the nearest cache.
    fn share(&mut self, pattern: Pattern<SETS>) -> u32 {
        let recent = self.patterns.len().saturating_sub(LONGEST_PERIOD)..self.patterns.len();
        let index = recent.into_iter().find(|&index| self.patterns[index] == pattern).unwrap_or(self.patterns.len());
        self.patterns.extend((index == self.patterns.len()).then_some(pattern));
        index as u32
    }

    /// The rounded sum of these rows, each with one set of weights. They must have [`SLACK`] bytes to spare.
    pub(super) fn apply<const ROWS: usize>(&self, rows: [(&[u8], usize); ROWS], out: &mut [u8]) {
        dispatch!(crate::simd::level(), simd => match self.fetch {
            Fetch::Shared => self.apply_with(simd, Fetch::Shared, rows, out),
            Fetch::Narrow => self.apply_with(simd, Fetch::Narrow, rows, out),
            Fetch::Wide => self.apply_with(simd, Fetch::Wide, rows, out),
        });
    }

    #[inline(always)]
    fn apply_with<S: Simd, const ROWS: usize>(
        &self,
        simd: S,
        fetch: Fetch,
        rows: [(&[u8], usize); ROWS],
        out: &mut [u8],
    ) {
        let ((whole, rest), patterns) = (out.as_chunks_mut::<GROUP>(), &self.patterns[..]);
        for (out, &(windows, pattern)) in whole.iter_mut().zip(&self.groups) {
            patterns[pattern as usize].apply(simd, fetch, windows, rows).store_array(out);
        }
        if let Some(&(windows, pattern)) = self.groups.get(whole.len()) {
            let last = patterns[pattern as usize].apply(simd, Fetch::Wide, windows, rows);
            rest.copy_from_slice(&last.as_slice()[..rest.len()]);
        }
    }
}

impl<const SETS: usize> Pattern<SETS> {
    #[inline(always)]
    fn apply<S: Simd, const ROWS: usize>(
        &self,
        simd: S,
        fetch: Fetch,
        windows: [u32; 4],
        rows: [(&[u8], usize); ROWS],
    ) -> u8x32<S> {
        let mut halves = [u16x16::splat(simd, 8); 2];
        for (row, set) in rows {
            for (half, sums) in halves.iter_mut().enumerate() {
                let picks = u8x32::from_slice(simd, self.picks[16 * half..][..16].as_flattened());
                let weights = u8x32::from_slice(simd, self.weights[set][16 * half..][..16].as_flattened());
                *sums += weigh(fetch.pairs(row, [windows[2 * half], windows[2 * half + 1]], picks), weights);
            }
        }
        (halves[0] >> 4).relaxed_narrow(halves[1] >> 4)
    }
}

impl Fetch {
    #[inline(always)]
    fn pairs<S: Simd>(self, row: &[u8], [first, second]: [u32; 2], picks: u8x32<S>) -> u8x32<S> {
        let (simd, first, second) = (picks.simd, first as usize, second as usize);
        match self {
            Self::Shared => {
                u8x32::block_splat(u8x16::from_slice(simd, &row[first..first + 16])).swizzle_dyn_within_blocks(picks)
            }
            Self::Narrow => {
                join(simd, &row[first..first + 16], &row[second..second + 16]).swizzle_dyn_within_blocks(picks)
            }
            Self::Wide => {
                let (first, second) = (&row[first..first + 32], &row[second..second + 32]);
                let near = join(simd, &first[..16], &second[..16]).swizzle_dyn_within_blocks(picks & 15);
                let far = join(simd, &first[16..], &second[16..]).swizzle_dyn_within_blocks(picks & 15);
                picks.cast_signed().simd_gt(15).select(far, near)
            }
        }
    }
}

#[inline(always)]
fn join<S: Simd>(simd: S, low: &[u8], high: &[u8]) -> u8x32<S> {
    u8x16::from_slice(simd, low).combine(u8x16::from_slice(simd, high))
}

/// The weighted sum of each pair of bytes. x86 has one instruction for this, which `fearless_simd` lacks.
#[inline(always)]
fn weigh<S: Simd>(pairs: u8x32<S>, weights: u8x32<S>) -> u16x16<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = pairs.simd.level().as_avx2() {
        use std::arch::x86_64::{__m256i, _mm256_maddubs_epi16};
        fearless_simd::kernel!(
            #[inline(always)]
            fn multiply_and_add(avx2: Avx2, pairs: __m256i, weights: __m256i) -> __m256i {
                _mm256_maddubs_epi16(pairs, weights)
            }
        );
        return multiply_and_add(avx2, pairs.into(), weights.into()).simd_into(pairs.simd);
    }
    let (pairs, weights) = (u16x16::from_bytes(pairs), u16x16::from_bytes(weights));
    (pairs & 0xFF) * (weights & 0xFF) + (pairs >> 8) * (weights >> 8)
}
