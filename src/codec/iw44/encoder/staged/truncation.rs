//! The plan of a plain encoder.

use crate::codec::iw44::encoder::targets::Targets;
use crate::codec::iw44::layout::{BANDS, Steps};
use crate::codec::iw44::slice::{Plan, Slice};

/// Activates each coefficient as soon as it reaches the step.
pub(super) struct Truncation<'a> {
    targets: &'a [[i16; 16]],
    peaks: &'a [u16],
    steps: [u16; 16],
    least_step: u16,
}

impl<'a> Truncation<'a> {
    pub(super) fn new(targets: &'a Targets, slice: usize) -> Self {
        let steps = Steps::of_slice(slice).sizes.map(|step| if step == 0 { u16::MAX } else { step as u16 });
        let (band, least_step) = (slice % BANDS, steps.into_iter().fold(u16::MAX, u16::min));
        Self { targets: &targets.values.bands[band], peaks: &targets.peaks[band], steps, least_step }
    }
}

impl Plan for &Truncation<'_> {
    #[inline(always)]
    fn may_activate<const N: usize>(self, block: usize) -> bool {
        self.peaks.as_chunks::<N>().0[block].iter().any(|&peak| peak >= self.least_step)
    }

    #[inline(always)]
    fn fresh<const N: usize>(self, slice: &Slice<'_, Self>, block: usize, known: [u16; N]) -> [u16; N] {
        std::array::from_fn(|bucket| {
            if self.peaks[block * N + bucket] < self.least_step {
                return 0;
            }
            let targets = &self.targets[block * N + bucket];
            let is_due = |index: usize| u16::from(targets[index].unsigned_abs() >= self.steps[index]);
            (0..16).fold(0, |due, index| due | is_due(index) << index) & slice.live::<N>() & !known[bucket]
        })
    }

    #[inline(always)]
    fn target<const N: usize>(self, block: usize, index: usize) -> i16 {
        self.targets[block * N + index / 16][index % 16]
    }
}
