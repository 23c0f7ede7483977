//! Which coefficients are worth their bits.
//!
//! Everything is counted in bits: a cost at the coder's present odds, and an error at the rate
//! that the quality sets.

use std::sync::LazyLock;

use super::analysis::energy;
use super::emphasis::Slack;
use super::mask::{FULLY_VISIBLE, Mask};
use super::targets::Targets;
use crate::codec::iw44::layout::{BANDS, Bucket, Steps, locate, ones};
use crate::codec::iw44::slice::{Plan, Slice, first_magnitude, parent_context};
use crate::entropy::zp::Estimate;

const SIGN_BITS: f32 = 1.0;
/// What an activation in a later slice is reckoned to cost, sign included.
const ACTIVATION_BITS: f32 = 4.5;

/// The plan for one slice of one component.
pub(super) struct Planner<'a> {
    targets: &'a [Bucket],
    peaks: &'a [u16],
    visibility: Option<&'a [[u8; 16]]>,
    slack: &'a [Slack],
    /// This one and those to come.
    slices_left: usize,
    choices: [Choice; 16],
    /// No magnitude up to this one is worth activating.
    least_threshold: u16,
    costs: &'static Costs,
}

/// What becomes of a coefficient if it is activated in this slice, and if it is left for later.
#[derive(Clone, Copy)]
struct Choice {
    threshold: u16,
    /// The bits that a squared error of 1 is worth.
    weight: f32,
    /// The least that it can end with if activated now.
    now: Outcome,
    /// The most that it can end with if left.
    later: Outcome,
}

/// A final magnitude, and the bits of later slices that lead to it.
#[derive(Clone, Copy)]
struct Outcome {
    magnitude: f32,
    bits: f32,
}

impl Choice {
    /// `passes` slices of this band are still to come after this one.
    fn new(step: i16, passes: usize, weight: f32) -> Self {
        let passes = passes.min(step.max(1).ilog2() as usize);
        let (size, last_step) = (f32::from(step), f32::from(step >> passes));
        let first = f32::from(first_magnitude(step));
        let (now, later) = match passes {
            0 => ((first, 0.0), (0.0, 0.0)),
            1 => ((size + last_step / 2.0, 1.0), (first / 2.0, ACTIVATION_BITS)),
            _ => (
                (size + last_step / 2.0, passes as f32),
                (size - last_step / 2.0, ACTIVATION_BITS + (passes - 1) as f32),
            ),
        };
        let [now, later] = [now, later].map(|(magnitude, bits)| Outcome { magnitude, bits });
        let threshold = if step == 0 { u16::MAX } else { ((now.magnitude + later.magnitude) / 2.0) as u16 };
        Self { threshold, weight, now, later }
    }

    /// The bits' worth that activating it now gains, before the cost of saying so.
    #[inline(always)]
    fn gain(&self, magnitude: f32, visibility: f32) -> f32 {
        let loss = |value: f32| self.weight * visibility * (magnitude - value) * (magnitude - value);
        let reached = if self.now.bits == 0.0 { self.now.magnitude } else { self.now.magnitude.max(magnitude) };
        loss(0.0).min(loss(self.later.magnitude) + self.later.bits) - loss(reached) - self.now.bits - SIGN_BITS
    }
}

impl<'a> Planner<'a> {
    /// Plans slice number `slice` of a component that will have `slices`. A squared error of 1 in one
    /// sample is worth `weight` bits.
    pub(super) fn new(targets: &'a Targets, mask: Option<&'a Mask>, slice: usize, slices: usize, weight: f32) -> Self {
        let (band, steps) = (slice % BANDS, Steps::of_slice(slice));
        let choices: [Choice; 16] = std::array::from_fn(|index| {
            let (scale, phase) = locate(band, index);
            Choice::new(steps.sizes[index], (slices - 1 - slice) / BANDS, weight * energy(scale, phase))
        });
        Self {
            targets: &targets.values.bands[band],
            peaks: &targets.peaks[band],
            visibility: mask.map(|mask| &mask.visibility.bands[band][..]),
            least_threshold: choices.iter().fold(u16::MAX, |least, choice| least.min(choice.threshold)),
            slack: &[],
            slices_left: slices - slice,
            choices,
            costs: &COSTS,
        }
    }

    /// Takes how each block falls short of the finest.
    pub(super) fn relaxed(self, slack: &'a [Slack]) -> Self {
        Self { slack, ..self }
    }

    #[inline(always)]
    fn slack(&self, block: usize) -> Slack {
        self.slack.get(block).copied().unwrap_or(Slack { worth: 1.0, idle_slices: 0 })
    }

    /// The best coefficients to activate in a bucket, if any must be, and the net cost in bits.
    ///
    /// Up to the first activation each decision has a context of its own; after it they share one,
    /// and can be made one by one. So it is enough to try each as the first.
    #[inline(always)]
    fn best_set<const N: usize>(
        &self,
        bucket: usize,
        candidates: u16,
        estimates: &[Estimate; 8],
    ) -> Option<(u16, f32)> {
        let (targets, choice) =
            (&self.targets[bucket], |index: usize| &self.choices[if N == 1 { index % 16 } else { 0 }]);
        let is_large = |index: usize| u16::from(targets[index].unsigned_abs() > choice(index).threshold);
        let mut large = candidates & (0..16).fold(0, |large, index| large | is_large(index) << index);
        if large == 0 {
            return None;
        }
        let count = candidates.count_ones() as usize;
        // The cost of saying no from so many candidates left down to none.
        let mut noes = [0.0; 8];
        (1..8).for_each(|left| noes[left] = noes[left - 1] + self.costs.of(estimates[left])[0]);
        let noes = |left: usize| noes[left.min(7)] + left.saturating_sub(7) as f32 * (noes[7] - noes[6]);
        let [no, yes] = self.costs.of(estimates[0]);
        let (mut best, mut tail) = ((0, f32::INFINITY), (0, 0.0));
        while let Some(index) = large.checked_ilog2().map(|index| index as usize) {
            large ^= 1 << index;
            let visibility = self.visibility.map_or(1.0, |shares| f32::from(shares[bucket][index]) / FULLY_VISIBLE);
            let gain =
                choice(index).gain(targets[index].unsigned_abs().into(), visibility * self.slack(bucket / N).worth);
            let left = (candidates >> index).count_ones() as usize;
            let before = noes(count) - noes(left) + self.costs.of(estimates[left.min(7)])[1];
            let cost = before - gain + (left - 1) as f32 * no + tail.1;
            best = if cost < best.1 { (tail.0 | 1 << index, cost) } else { best };
            let extra = yes - no - gain;
            tail = (tail.0 | u16::from(extra < 0.0) << index, tail.1 + extra.min(0.0));
        }
        Some(best)
    }
}

impl Plan for &Planner<'_> {
    #[inline(always)]
    fn may_activate<const N: usize>(self, block: usize) -> bool {
        self.slack(block).idle_slices < self.slices_left
            && self.peaks.as_chunks::<N>().0[block].iter().fold(false, |any, &peak| any | (peak > self.least_threshold))
    }

    #[inline(always)]
    fn fresh<const N: usize>(self, slice: &Slice<'_, Self>, block: usize, known: [u16; N]) -> [u16; N] {
        if self.slack(block).idle_slices >= self.slices_left {
            return [0; N];
        }
        let peaks = &self.peaks.as_chunks::<N>().0[block];
        let promising = (0..N).fold(0, |bits, bucket| bits | u32::from(peaks[bucket] > self.least_threshold) << bucket);
        let (contexts, parents, is_active) = (&*slice.contexts, slice.parents::<N>(block), known != [0; N]);
        let bucket_costs = |bucket| {
            self.costs.of(contexts.bucket[slice.number][usize::from(is_active)][parent_context(parents, bucket)])
        };
        let (mut fresh, mut saving) = ([0; N], 0.0);
        for bucket in ones(promising) {
            let estimates = &contexts.activation[usize::from(known[bucket] != 0)];
            let Some((set, cost)) =
                self.best_set::<N>(block * N + bucket, slice.live::<N>() & !known[bucket], estimates)
            else {
                continue;
            };
            let [no, yes] = bucket_costs(bucket);
            let gain = no - yes - cost;
            fresh[bucket] = if gain > 0.0 { set } else { 0 };
            saving += gain.max(0.0);
        }
        if N == 16 && !is_active && saving > 0.0 {
            let [no, yes] = self.costs.of(contexts.block);
            if saving < yes - no + (0..N).map(|bucket| bucket_costs(bucket)[0]).sum::<f32>() {
                return [0; N];
            }
        }
        fresh
    }

    #[inline(always)]
    fn target<const N: usize>(self, block: usize, index: usize) -> i16 {
        self.targets[block * N + index / 16][index % 16]
    }
}

/// The bits that the likely and the unlikely symbol cost, by the top bits of a context's split.
struct Costs([[f32; 2]; 513]);

static COSTS: LazyLock<Costs> = LazyLock::new(|| {
    Costs(std::array::from_fn(|index| {
        let split = (index as f32 + 0.5) / 1024.0;
        // The probability that a split serves best: 2 ln 2 times it when small, levelling off at a half.
        let unlikely = (1.386 * split).min(0.115 + 0.9 * split).min(0.5);
        // A context adapts to what is chosen. At the bare odds, the first of many like coefficients
        // would never be worth its price, so the price has a ceiling.
        [-libm::log2f(1.0 - unlikely), (-libm::log2f(unlikely)).min(4.0)]
    }))
});

impl Costs {
    /// The bits of a no and of a yes.
    #[inline(always)]
    fn of(&self, estimate: Estimate) -> [f32; 2] {
        let (costs, likely) = (&self.0[(estimate.split() as usize / 64).min(512)], usize::from(estimate.likely()));
        [costs[likely], costs[1 - likely]]
    }
}
