//! A forecast of the bytes that a precision takes, so that a search needs few real attempts.

use super::analysis::energy;
use super::precision::{DEEPEST, Precision};
use super::targets::Targets;
use crate::codec::iw44::layout::{BANDS, Bucket, Steps, locate};

/// The bins of a histogram in each doubling of magnitude.
const BINS_PER_OCTAVE: usize = 8;
const BINS: usize = 16 * BINS_PER_OCTAVE;
/// A large band is judged by about this many of its buckets.
const SAMPLED_BUCKETS: usize = 1500;
/// About what it costs to activate a coefficient.
const ACTIVATION_BITS: f32 = 4.0;

/// For each component and band, how many coefficients reach each bin.
pub(super) struct SizeModel(Vec<[[f32; BINS + 1]; BANDS]>);

impl SizeModel {
    pub(super) fn new(components: &[Targets]) -> Self {
        Self(components.iter().map(|targets| targets.values.bands.each_ref().map(|band| reaching(band))).collect())
    }

    /// The precision that should take `bytes`, with the slices that suit it best.
    pub(super) fn precision_for(&self, bytes: f32, like: Precision) -> Precision {
        // Size jumps where the slices change. A size within such a gap is met from the nearer side;
        // too few slices for the depth do less harm than too many.
        let depth = least_depth(|depth| self.bytes(like.at(depth)) >= bytes);
        let [fewer, more] = [depth - 0.1, depth].map(|depth| self.with_slices_of(like.at(depth), bytes));
        if 0.6 * (fewer.depth - depth) < depth - more.depth { fewer } else { more }
    }

    /// The precision that should take `bytes`, with the same slices as `like`.
    pub(super) fn with_slices_of(&self, like: Precision, bytes: f32) -> Precision {
        let at = |depth| Precision { depth, ..like };
        at(least_depth(|depth| self.bytes(at(depth)) >= bytes))
    }

    /// For a photo it is within a few per cent. Its error changes slowly with precision.
    pub(super) fn bytes(&self, precision: Precision) -> f32 {
        let mut bits = 0.0;
        for (component, bands) in self.0.iter().enumerate() {
            let slices = precision.slices_of(component);
            for slice in slices.saturating_sub(BANDS)..slices {
                // Band 0 goes by its fifth coefficient, whose step is the commonest.
                let (band, step) = (slice % BANDS, f32::from(Steps::of_slice(slice).sizes[4]));
                let (scale, phase) = locate(band, 4);
                if step > 0.0 {
                    bits += band_bits(&bands[band], step, precision.weight(component) * energy(scale, phase));
                }
            }
        }
        9.0 + bits / 8.0
    }
}

fn least_depth(is_enough: impl Fn(f32) -> bool) -> f32 {
    let halve = |(low, high): (f32, f32), _| {
        let middle = low.midpoint(high);
        if is_enough(middle) { (low, middle) } else { (middle, high) }
    };
    (0..14).fold((0.0, DEEPEST), halve).1
}

/// The bits of a band whose last step is `step`, where a squared error of 1 is worth `weight` bits.
fn band_bits(reaching: &[f32; BINS + 1], step: f32, weight: f32) -> f32 {
    let count = |magnitude: f32| {
        let place = bin(magnitude).min((BINS - 1) as f32);
        let (below, above) = (reaching[place as usize], reaching[place as usize + 1]);
        below + (above - below) * place.fract()
    };
    let first = (1.375 * step).max((ACTIVATION_BITS / weight).sqrt());
    let threshold = first / 2.0 + ACTIVATION_BITS / (2.0 * weight * first);
    let active = count(threshold).max(f32::MIN_POSITIVE);
    let refinements: f32 = (1..15).map(|plane| count(threshold.max(step * (1 << plane) as f32))).sum();
    // Fitted to photos: the rarer the active coefficients, the more each costs.
    active * (3.8 + 0.41 * (libm::log2f(reaching[0]) - libm::log2f(active))) + 1.43 * refinements
}

fn reaching(band: &[Bucket]) -> [f32; BINS + 1] {
    // An odd stride visits every bucket of a block in turn.
    let stride = (band.len() / SAMPLED_BUCKETS) | 1;
    let mut counts = [0.0; BINS + 1];
    for value in band.iter().step_by(stride).flatten() {
        counts[bin(value.unsigned_abs().into()) as usize] += stride as f32;
    }
    (0..BINS).rev().for_each(|bin| counts[bin] += counts[bin + 1]);
    counts
}

/// A float's bits are its logarithm, near enough.
fn bin(magnitude: f32) -> f32 {
    (magnitude.max(1.0).to_bits() - 1_f32.to_bits()) as f32 * (BINS_PER_OCTAVE as f32 / (1 << 23) as f32)
}
