//! The model of a slice, which refines one band of one component by a bit. It serves both directions.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::band::{Band, join};
use super::layout::{BANDS, Steps, ones};
use crate::entropy::zp::{Coder, Estimate};

#[derive(Clone, Default)]
pub(super) struct Contexts {
    pub(super) block: Estimate,
    /// By band, whether the block is active, and the bucket's non-zero parents.
    pub(super) bucket: [[[Estimate; 4]; 2]; BANDS],
    /// By whether the bucket is active, and the candidates left if none has been activated yet.
    pub(super) activation: [[Estimate; 8]; 2],
    refinement: Estimate,
}

/// What a writer is to say. Methods take the band's buckets per block as `N`.
pub(super) trait Plan: Copy {
    /// Whether [`fresh`](Self::fresh) may name any coefficient of the block.
    fn may_activate<const N: usize>(self, block: usize) -> bool;

    /// For each bucket of the block, the coefficients to activate, given the `known` ones.
    fn fresh<const N: usize>(self, slice: &Slice<'_, Self>, block: usize, known: [u16; N]) -> [u16; N];

    /// The value that the block's coefficient number `index` should approach.
    fn target<const N: usize>(self, block: usize, index: usize) -> i16;
}

/// A reader has nothing to say.
#[derive(Clone, Copy)]
pub(super) struct NoPlan;

impl Plan for NoPlan {
    fn may_activate<const N: usize>(self, _: usize) -> bool {
        false
    }

    fn fresh<const N: usize>(self, _: &Slice<'_, Self>, _: usize, _: [u16; N]) -> [u16; N] {
        [0; N]
    }

    fn target<const N: usize>(self, _: usize, _: usize) -> i16 {
        0
    }
}

pub(super) struct Slice<'a, P> {
    /// The band's number.
    pub(super) number: usize,
    pub(super) steps: Steps,
    pub(super) band: &'a mut Band,
    pub(super) parent: Option<&'a Band>,
    pub(super) contexts: &'a mut Contexts,
    pub(super) plan: P,
    /// About the number of decisions coded one by one.
    pub(super) work: usize,
}

/// Methods take the band's buckets per block as `N`.
impl<P: Plan> Slice<'_, P> {
    #[inline(always)]
    pub(super) fn code_blocks<const N: usize>(&mut self, coder: &mut impl Coder, blocks: Range<usize>) {
        coder.hot(
            #[inline(always)]
            |coder| {
                let (mut block, mut quiet_until) = (blocks.start, blocks.start);
                while block < blocks.end {
                    quiet_until = quiet_until.max(block);
                    while quiet_until < blocks.end && self.is_quiet::<N>(quiet_until) {
                        quiet_until += 1;
                    }
                    let (whole_blocks, buckets) = self.skip_quiet::<N>(coder, quiet_until - block);
                    block += whole_blocks;
                    if block < blocks.end {
                        self.code_block::<N>(coder, block, buckets);
                    }
                    block += 1;
                }
            },
        );
    }

    /// Whether all the block's decisions have the context of an empty region, as long as they say no.
    #[inline(always)]
    fn is_quiet<const N: usize>(&self, block: usize) -> bool {
        self.band.is_untouched(block)
            && (N == 16 || self.parents::<N>(block) == 0)
            && !self.plan.may_activate::<N>(block)
    }

    /// Takes a run of noes in one step. Says how many blocks, and buckets of the next, it covers.
    #[inline(always)]
    fn skip_quiet<const N: usize>(&self, coder: &mut impl Coder, blocks: usize) -> (usize, usize) {
        let (estimate, per_block) =
            if N == 16 { (self.contexts.block, 1) } else { (self.contexts.bucket[self.number][0][0], N) };
        if blocks == 0 || estimate.likely() {
            return (0, 0);
        }
        let decisions = coder.likely_run(estimate, (blocks * per_block) as u32) as usize;
        (decisions / per_block, decisions % per_block)
    }

    #[inline(always)]
    fn code_block<const N: usize>(&mut self, coder: &mut impl Coder, block: usize, first_bucket: usize) {
        let known = self.band.masks::<N>(block).map(|mask| mask & self.live::<N>());
        let fresh = self.plan.fresh(self, block, known);
        let is_active = known != [0; N];
        if N == 16 && !is_active && !coder.code(&mut self.contexts.block, fresh != [0; N]) {
            return;
        }
        let parents = self.parents::<N>(block);
        let live = self.live::<N>();
        let estimates = &mut self.contexts.bucket[self.number][usize::from(is_active)];
        let mut chosen = 0_u32;
        for bucket in first_bucket..N {
            if known[bucket] != live {
                let estimate = &mut estimates[parent_context(parents, bucket)];
                chosen |= u32::from(coder.code(estimate, fresh[bucket] != 0)) << bucket;
            }
        }
        self.work += N + 16 * chosen.count_ones() as usize;
        for bucket in ones(chosen) {
            self.activate::<N>(coder, block, bucket, known[bucket % N], fresh[bucket % N]);
        }
        if is_active {
            self.refine::<N>(coder, block, known);
        }
    }

    /// Codes which of a bucket's zero coefficients reach the step, and their signs.
    #[inline(always)]
    fn activate<const N: usize>(
        &mut self,
        coder: &mut impl Coder,
        block: usize,
        bucket: usize,
        known: u16,
        fresh: u16,
    ) {
        let mut candidates = u32::from(!known & self.live::<N>());
        let is_fresh = |candidates: u32| u32::from(fresh) >> candidates.trailing_zeros() & 1 != 0;
        let estimates = &mut self.contexts.activation[usize::from(known != 0)];
        let (mask, values) = self.band.open::<N>(block, bucket);
        while !coder.code(&mut estimates[candidates.count_ones().min(7) as usize], is_fresh(candidates)) {
            candidates &= candidates - 1;
            if candidates == 0 {
                return;
            }
        }
        // From the first activation on there is one context, which can stay in a register.
        let (mut estimate, mut found) = (estimates[0], *mask);
        while candidates != 0 {
            let index = candidates.trailing_zeros() as usize % 16;
            let is_negative = coder.code_wavelet(self.plan.target::<N>(block, 16 * bucket + index) < 0);
            let magnitude = first_magnitude(self.steps.sizes[if N == 1 { index } else { 0 }]);
            values[index] = if is_negative { -magnitude } else { magnitude };
            found |= 1 << index;
            candidates &= candidates - 1;
            while candidates != 0 && !coder.code(&mut estimate, is_fresh(candidates)) {
                candidates &= candidates - 1;
            }
        }
        (estimates[0], *mask) = (estimate, found);
    }

    /// Codes one more bit of each coefficient in `known`.
    #[inline(always)]
    fn refine<const N: usize>(&mut self, coder: &mut impl Coder, block: usize, known: [u16; N]) {
        let Self { steps, plan, .. } = *self;
        let mut estimate = self.contexts.refinement;
        let mut count = 0;
        self.band.update(
            block,
            known,
            #[inline(always)]
            |index, value| {
                let step = i32::from(steps.sizes[if N == 1 { index % 16 } else { 0 }]);
                let magnitude = i32::from(value).abs();
                let is_first = magnitude <= 3 * step;
                // The first magnitude lies below the middle of its interval.
                let middle = magnitude + select_unpredictable(is_first, step >> 2, 0);
                let above = i32::from(plan.target::<N>(block, index)).abs() >= middle;
                let above = coder.code_or_wavelet(is_first, &mut estimate, above);
                let refined = (middle + (step >> 1) - select_unpredictable(above, 0, step)) as i16;
                count += 1;
                select_unpredictable(value < 0, -refined, refined)
            },
        );
        self.contexts.refinement = estimate;
        self.work += count;
    }

    /// Only band 0 has coefficients with different steps.
    #[inline(always)]
    pub(super) fn live<const N: usize>(&self) -> u16 {
        if N == 1 { self.steps.live } else { u16::MAX }
    }

    /// Four bits for each bucket: which of its parent coefficients are not 0.
    #[inline(always)]
    pub(super) fn parents<const N: usize>(&self, block: usize) -> u64 {
        match (self.parent, N) {
            (None, _) => 0,
            (Some(parent), 1) => join(&parent.masks::<1>(block)) >> (4 * self.number) & 15,
            (Some(parent), 4) => join(&parent.masks::<1>(block)),
            (Some(parent), _) => join(&parent.masks::<4>(block)),
        }
    }
}

#[inline(always)]
pub(super) fn parent_context(parents: u64, bucket: usize) -> usize {
    (parents >> (4 * bucket) & 15).count_ones().min(3) as usize
}

/// The magnitude of a coefficient that has just been found to reach `step`.
#[inline(always)]
pub(super) fn first_magnitude(step: i16) -> i16 {
    step + (step >> 1) - (step >> 3)
}
