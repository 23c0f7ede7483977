//! The scaler's kernels: (a (16 - f) + b f + 8) / 16, which fits 16-bit lanes.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

const WIDEST_VECTOR: usize = 64;
/// The bytes that an input row needs after its end, for whole vectors to be loaded from it.
pub(super) const SLACK: usize = WIDEST_VECTOR + 3;

/// Blends two rows into the start of `out`, with `weight` sixteenths of `b`.
pub(super) fn vertical(a: &[u8], b: &[u8], weight: u32, out: &mut [u8]) {
    if weight == 0 {
        return out[..a.len()].copy_from_slice(a);
    }
    dispatch!(crate::simd::level(), simd => blend_rows(simd, a, b, weight as u8, &mut out[..a.len()]));
}

#[inline(always)]
fn blend_rows<S: Simd>(simd: S, a: &[u8], b: &[u8], weight: u8, out: &mut [u8]) {
    let lanes = S::u8s::LEN;
    let weights = S::u8s::splat(simd, weight);
    for ((out, a), b) in out.chunks_exact_mut(lanes).zip(a.chunks_exact(lanes)).zip(b.chunks_exact(lanes)) {
        blend::<S>(S::u8s::from_slice(simd, a), S::u8s::from_slice(simd, b), weights).store_slice(out);
    }
    let (done, weight) = (a.len() - a.len() % lanes, u16::from(weight));
    for ((out, &a), &b) in out[done..].iter_mut().zip(&a[done..]).zip(&b[done..]) {
        *out = ((u16::from(a) * (16 - weight) + u16::from(b) * weight + 8) >> 4) as u8;
    }
}

/// Works on the even and the odd bytes where they lie, which saves widening and packing.
#[inline(always)]
fn blend<S: Simd>(a: S::u8s, b: S::u8s, weights: S::u8s) -> S::u8s {
    let (a, b, weights) = (S::u16s::from_bytes(a), S::u16s::from_bytes(b), S::u16s::from_bytes(weights));
    let even = sixteenfold::<S>(a & 0xFF, b & 0xFF, weights & 0xFF);
    let odd = sixteenfold::<S>(a >> 8, b >> 8, weights >> 8);
    ((even >> 4) | ((odd << 4) & 0xFF00)).to_bytes()
}

#[inline(always)]
fn sixteenfold<S: Simd>(a: S::u16s, b: S::u16s, weight: S::u16s) -> S::u16s {
    (a << 4) + (b - a) * weight + 8
}

/// The horizontal pass, planned once for all rows. The output is cut into runs whose inputs lie
/// within one vector, so that a byte shuffle fetches them whatever the step and the channel count.
pub(super) struct Horizontal {
    level: Level,
    channels: usize,
    /// For each run, the offsets of its input and its output.
    runs: Vec<(u32, u32)>,
    /// For each run, a vector of input lanes and a vector of weights.
    tables: Vec<u8>,
}

impl Horizontal {
    /// `positions` are in sixteenths of an input pixel, and never decrease.
    pub(super) fn new(positions: impl ExactSizeIterator<Item = u32>, channels: usize) -> Self {
        let level = crate::simd::level();
        let lanes = dispatch!(level, simd => lane_count(simd));
        let mut plan = Self { level, channels, runs: Vec::new(), tables: Vec::new() };
        let (mut run_input, mut lane) = (0, lanes);
        for (x, position) in positions.enumerate() {
            let pixel = position as usize / 16 * channels;
            for channel in 0..channels {
                if lane == lanes || pixel + channel - run_input >= lanes {
                    (run_input, lane) = (pixel, 0);
                    plan.runs.push((pixel as u32, (x * channels + channel) as u32));
                    plan.tables.resize(plan.tables.len() + 2 * lanes, 0);
                }
                let at = plan.tables.len() - 2 * lanes + lane;
                plan.tables[at] = (pixel + channel - run_input) as u8;
                plan.tables[at + lanes] = (position % 16) as u8;
                lane += 1;
            }
        }
        plan
    }

    /// `input` must have [`SLACK`] bytes to spare.
    pub(super) fn apply(&self, input: &[u8], out: &mut [u8]) {
        dispatch!(self.level, simd => self.apply_with(simd, input, out));
    }

    #[inline(always)]
    fn apply_with<S: Simd>(&self, simd: S, input: &[u8], out: &mut [u8]) {
        let lanes = S::u8s::LEN;
        for (&(from, to), table) in self.runs.iter().zip(self.tables.chunks_exact(2 * lanes)) {
            let (picks, weights) =
                (S::u8s::from_slice(simd, &table[..lanes]), S::u8s::from_slice(simd, &table[lanes..]));
            let window = &input[from as usize..][..lanes + self.channels];
            let a = S::u8s::from_slice(simd, &window[..lanes]).swizzle_dyn(picks);
            let b = S::u8s::from_slice(simd, &window[self.channels..][..lanes]).swizzle_dyn(picks);
            // Lanes past the run's end are overwritten by the next run.
            let (blended, out) = (blend::<S>(a, b, weights), &mut out[to as usize..]);
            match out.get_mut(..lanes) {
                Some(out) => blended.store_slice(out),
                None => out.copy_from_slice(&blended.as_slice()[..out.len()]),
            }
        }
    }
}

#[inline(always)]
fn lane_count<S: Simd>(_: S) -> usize {
    S::u8s::LEN
}
