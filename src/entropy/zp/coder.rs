//! One interface to both directions, so that each codec's model is written once.

use super::transitions::Estimate;

/// A ZP coder with DjVu's table. Each method takes the bit to write, which a reader ignores, and
/// returns the bit that was read or written.
pub(crate) trait Coder {
    const WRITES: bool;

    /// An adaptive decision that is nearly always the likely symbol.
    fn code(&mut self, estimate: &mut Estimate, bit: bool) -> bool;

    /// The same decision as [`code`](Self::code), for bits that a branch predictor cannot guess.
    #[inline(always)]
    fn code_unpredictable(&mut self, estimate: &mut Estimate, bit: bool) -> bool {
        self.code(estimate, bit)
    }

    /// Takes up to `most` likely symbols of one context in one step, and says how many. It stops
    /// before a decision that is unlikely or would renormalise. A writer's next `most` bits must
    /// all be the likely one.
    fn likely_run(&mut self, estimate: Estimate, most: u32) -> u32;

    /// A pass-through decision of BZZ's kind.
    fn code_plain(&mut self, bit: bool) -> bool;

    /// A pass-through decision of IW44's kind.
    fn code_wavelet(&mut self, bit: bool) -> bool;

    /// [`code`](Self::code) if `is_adaptive`, else [`code_wavelet`](Self::code_wavelet). A reader does not branch.
    #[inline(always)]
    fn code_or_wavelet(&mut self, is_adaptive: bool, estimate: &mut Estimate, bit: bool) -> bool {
        if is_adaptive { self.code(estimate, bit) } else { self.code_wavelet(bit) }
    }

    /// Whether a reader has run so far past its data that the stream must be truncated.
    fn is_exhausted(&self) -> bool {
        false
    }

    /// Runs a hot loop, with the coder's state in a local so that it can stay in registers.
    #[inline(always)]
    fn hot<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        work(self)
    }
}
