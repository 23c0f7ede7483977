//! The encoding registers of the ZP coder: the only place where a decision is written.

use super::coder::Coder;
use super::transitions::{DJVU, Estimate, Transitions, adaptive_split, plain_split, run_length, wavelet_split};

/// Builds the sum of the offsets that unlikely symbols add. The stream is that sum's complement.
#[derive(Clone, Debug, Default)]
pub(crate) struct Writer {
    /// The register A: the low end of the interval, below 0x8000 between decisions.
    base: u32,
    /// The last `16 + pending` bits of the sum, with a carry above them.
    low: u64,
    pending: u32,
    /// The earlier bytes of the sum, which a carry may still change.
    sum: Vec<u8>,
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// The bits shifted out so far, which is the stream's length to within two bytes.
    pub(crate) fn shifts(&self) -> u64 {
        8 * self.sum.len() as u64 + u64::from(self.pending)
    }

    /// Removes the start of the stream, as far as neither a carry nor `finish` can change it.
    /// `shifts` no longer counts it.
    #[cfg(feature = "edit")]
    pub(crate) fn take_settled(&mut self) -> Vec<u8> {
        let early = &self.sum[..self.sum.len().saturating_sub(8)];
        let settled = early.iter().rposition(|&byte| byte != 0xFF).unwrap_or(0);
        self.sum.drain(..settled).map(|byte| !byte).collect()
    }

    /// Ends the stream as DjVuLibre does.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        let least_bits = (self.shifts() + u64::from(self.low & 0xFFFF != 0)).saturating_sub(24);
        // The interval is wider than 0x8000, so the next multiple lies within it.
        self.low = self.low.next_multiple_of(0x8000) << 23;
        self.pending += 23;
        self.emit();
        let significant = self.sum.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        self.sum.truncate(significant.max(least_bits.div_ceil(8) as usize));
        self.sum.iter_mut().for_each(|byte| *byte = !*byte);
        self.sum
    }

    #[inline(always)]
    pub(super) fn adaptive(&mut self, table: &Transitions, estimate: &mut Estimate, bit: bool) {
        let current = *estimate;
        let unlikely = bit != current.likely();
        if !unlikely && self.base + current.split() < 0x8000 {
            self.base += current.split();
            return;
        }
        let transition = table.of(current.state());
        let after_likely = if transition.adapts(self.base) { transition.after_likely } else { current };
        *estimate = if unlikely { transition.after_unlikely } else { after_likely };
        self.decide(adaptive_split(self.base, current), unlikely);
    }

    #[inline(always)]
    fn decide(&mut self, split: u32, unlikely: bool) {
        let offset = if unlikely { 0x10000 - split } else { 0 };
        let base = (if unlikely { self.base + offset } else { split }) << 16;
        let shift = base.leading_ones();
        self.base = (base << shift) >> 16;
        self.low = (self.low + u64::from(offset)) << shift;
        self.pending += shift;
        if self.pending >= 24 {
            self.emit();
        }
    }

    /// Moves all whole bytes from `low` to `sum`.
    fn emit(&mut self) {
        let mut bits = 16 + self.pending;
        if self.low >> bits != 0 {
            for byte in self.sum.iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
        while bits >= 24 {
            bits -= 8;
            self.sum.push((self.low >> bits) as u8);
        }
        self.low &= (1 << bits) - 1;
        self.pending = bits - 16;
    }
}

impl Coder for Writer {
    const WRITES: bool = true;

    #[inline(always)]
    fn code(&mut self, estimate: &mut Estimate, bit: bool) -> bool {
        self.adaptive(&DJVU, estimate, bit);
        bit
    }

    #[inline(always)]
    fn likely_run(&mut self, estimate: Estimate, most: u32) -> u32 {
        let count = run_length(0x7FFF - self.base, estimate, most);
        self.base += count * estimate.split();
        count
    }

    #[inline(always)]
    fn code_plain(&mut self, bit: bool) -> bool {
        self.decide(plain_split(self.base), bit);
        bit
    }

    #[inline(always)]
    fn code_wavelet(&mut self, bit: bool) -> bool {
        self.decide(wavelet_split(self.base), bit);
        bit
    }
}
