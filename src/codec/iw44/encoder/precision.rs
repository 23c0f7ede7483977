//! How finely a picture is coded.
//!
//! Precision is measured as a depth: about the number of slices at which plain truncation of the
//! exact coefficients would give the same error.

use crate::codec::iw44::layout::BANDS;

/// Every step halves in this much depth, and so squared errors fall to a quarter.
const CYCLE: f32 = BANDS as f32;
/// What an error of chroma counts by default. It shares bytes between colour and brightness as `c44` does.
const CHROMA_WEIGHT: f32 = 0.25;
/// Past this depth nothing changes in eight bits.
pub(super) const DEEPEST: f32 = 164.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    pub(super) depth: f32,
    /// The depth by which chroma lags behind luminance.
    pub(super) chroma_lag: f32,
    pub(super) slices: usize,
    pub(super) chroma_delay: u8,
}

impl Precision {
    /// Errors of chroma count `chroma_weight` times as much as by default.
    pub(super) fn new(depth: f32, chroma_weight: f32) -> Self {
        Self {
            depth,
            chroma_lag: -libm::log2f(CHROMA_WEIGHT * chroma_weight) * CYCLE / 2.0,
            slices: 0,
            chroma_delay: 0,
        }
        .at(depth)
    }

    /// Another depth, with the slices that suit it.
    pub(super) fn at(self, depth: f32) -> Self {
        let slices = best_slices(depth);
        let chroma_delay = slices.saturating_sub(best_slices(depth - self.chroma_lag)).min(127) as u8;
        Self { depth, slices, chroma_delay, ..self }
    }

    pub(super) fn slices_of(self, component: usize) -> usize {
        self.slices - if component == 0 { 0 } else { self.chroma_delay.into() }
    }

    /// The bits that a squared error of 1 in one sample of a component is worth.
    pub(super) fn weight(self, component: usize) -> f32 {
        let depth = if component == 0 { self.depth } else { self.depth - self.chroma_lag };
        libm::exp2f((depth - 100.0) * 2.0 / CYCLE) * 5e-6
    }
}

/// The best places to stop are the end of a cycle, and before its three finest bands, whose steps are
/// small for what they add. Measured on photos, others cost up to 3% more.
fn best_slices(depth: f32) -> usize {
    let cycles = (depth + 2.0) / CYCLE;
    (BANDS * cycles as usize).saturating_sub(if cycles.fract() < 0.65 { 3 } else { 0 })
}

/// A quality of 75 is near `c44`'s default. Above that the steps grow, to end without loss.
pub(super) fn depth_of_quality(quality: u8) -> f32 {
    let above = f32::from(quality) - 75.0;
    (103.0 + 0.5 * above + 0.08 * (above.max(0.0) * above)).min(DEEPEST)
}
