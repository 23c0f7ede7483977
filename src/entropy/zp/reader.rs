//! The decoding registers of the ZP coder: the only place where a decision is read.
//!
//! The specification's 16-bit register C is the top of a 64-bit word, whose lowest one marks where the data ends:
//!
//! ```text
//!  63        48 47                     m               0
//! +------------+----------------------+-+---------------+
//! |     C      |   bits read ahead    |1| 0 0 ...     0 |
//! +------------+----------------------+-+---------------+
//! ```
//!
//! Renormalising shifts the whole word left, by 16 at most, so the marker saves a counter. Between decisions m is below
//! 32, which leaves at least 16 bits read ahead.

use std::hint::{cold_path, select_unpredictable};

use super::coder::Coder;
#[cfg(feature = "_count-decisions")]
use super::counting::count;
use super::transitions::{DJVU, Estimate, Transitions, adaptive_split, plain_split, wavelet_split};

/// DjVuLibre gives up at the latest after this many shifts beyond the data's bits.
const SHIFTS_PAST_END: u64 = 161;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a> {
    /// The register A: the low end of the interval, below 0x8000 between decisions.
    base: u32,
    /// min(C, 0x7FFF). A split up to here is a likely symbol that does not renormalise.
    fence: u32,
    /// The register C, the bits read ahead and their marker.
    code: u64,
    data: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        let code = u64::from(word_near_end(data, 0)) << 32 | 1 << 31;
        Self { base: 0, fence: fence(code), code, data, position: 4 }
    }

    /// The bits shifted out so far.
    pub(crate) fn shifts(&self) -> u64 {
        8 * self.position as u64 + u64::from(self.code.trailing_zeros()) - 63
    }

    /// The bytes fetched so far, which is a few more than have been decoded.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Carries on in `data`, which lacks the first `dropped` bytes of the present data. At least 8
    /// fetched bytes must stay.
    pub(crate) fn moved_to(self, data: &[u8], dropped: usize) -> Reader<'_> {
        Reader { base: self.base, fence: self.fence, code: self.code, data, position: self.position - dropped }
    }

    #[inline(always)]
    pub(super) fn adaptive(&mut self, table: &Transitions, estimate: &mut Estimate) -> bool {
        let current = *estimate;
        let split = self.base + current.split();
        if split <= self.fence {
            self.base = split;
            return current.likely();
        }
        self.adaptive_branchless(table, estimate)
    }

    #[inline(always)]
    fn adaptive_branchless(&mut self, table: &Transitions, estimate: &mut Estimate) -> bool {
        let current = *estimate;
        let transition = table.of(current.state());
        let split = adaptive_split(self.base, current);
        let after_likely = select_unpredictable(transition.adapts(self.base), transition.after_likely, current);
        let unlikely = self.decide(split);
        *estimate = select_unpredictable(unlikely, transition.after_unlikely, after_likely);
        current.likely() ^ unlikely
    }

    /// Whether the code lies below `split`, which is the unlikely symbol's side.
    ///
    /// The specification moves that side to the top of the 16-bit range, and then doubles A and C while A is at least
    /// 0x8000. That is one shift, by the leading ones of A, which are the leading zeros of its complement:
    ///
    /// ```text
    ///            new A                  new C    0xFFFF - new A
    /// likely     Z                      C        Z ^ 0xFFFF
    /// unlikely   A + (0x10000 - Z)      C - Z    Z - A - 1, which is Z + !A
    /// ```
    #[inline(always)]
    fn decide(&mut self, split: u32) -> bool {
        let unlikely = ((self.code >> 48) as u32) < split;
        let range = select_unpredictable(unlikely, split.wrapping_add(!self.base), split ^ 0xFFFF);
        // In 32 bits there are 16 more zeros than the shift, so `!range << zeros` has the new A in its upper half.
        let zeros = range.leading_zeros();
        self.base = (u64::from(!range) << zeros) as u32 >> 16;
        let lowered = self.code.wrapping_sub(u64::from(split) << 48);
        self.code = select_unpredictable(unlikely, lowered, self.code) << (zeros - 16);
        if self.code as u32 == 0 {
            cold_path();
            self.refill();
        }
        self.fence = fence(self.code);
        unlikely
    }

    /// Called when the marker has left the lower half. The next 32 bits start in its place, and a new one follows them:
    ///
    /// ```text
    /// before   | C | ahead |1| 0 ...                0 |
    /// after    | C | ahead |    word    |1| 0 ...   0 |
    ///                       m            m - 32
    /// ```
    #[inline(always)]
    fn refill(&mut self) {
        let word = match self.data.get(self.position..).and_then(<[u8]>::first_chunk) {
            Some(&bytes) => u32::from_be_bytes(bytes),
            None => word_near_end(self.data, self.position),
        };
        self.position += 4;
        let marked = u64::from(word) << 1 | 1;
        self.code = (self.code & (self.code - 1)) | marked << (self.code.trailing_zeros() - 32);
    }
}

#[inline(always)]
fn fence(code: u64) -> u32 {
    ((code >> 48) as u32).min(0x7FFF)
}

/// Bytes past the end read as 0xFF, and encoders rely on it.
#[cold]
fn word_near_end(data: &[u8], position: usize) -> u32 {
    u32::from_be_bytes(std::array::from_fn(|index| data.get(position + index).copied().unwrap_or(0xFF)))
}

#[cfg(not(feature = "_count-decisions"))]
#[inline(always)]
fn count(_singly: u32, _in_runs: u32) {}

impl Coder for Reader<'_> {
    const WRITES: bool = false;

    #[inline(always)]
    fn code(&mut self, estimate: &mut Estimate, _: bool) -> bool {
        count(1, 0);
        self.adaptive(&DJVU, estimate)
    }

    #[inline(always)]
    fn code_unpredictable(&mut self, estimate: &mut Estimate, _: bool) -> bool {
        count(1, 0);
        self.adaptive_branchless(&DJVU, estimate)
    }

    #[inline(always)]
    fn likely_run(&mut self, estimate: Estimate, most: u32) -> u32 {
        let length = super::transitions::run_length(self.fence - self.base, estimate, most);
        self.base += length * estimate.split();
        count(0, length);
        length
    }

    #[inline(always)]
    fn code_plain(&mut self, _: bool) -> bool {
        count(1, 0);
        self.decide(plain_split(self.base))
    }

    #[inline(always)]
    fn code_wavelet(&mut self, _: bool) -> bool {
        count(1, 0);
        self.decide(wavelet_split(self.base))
    }

    #[inline(always)]
    fn code_or_wavelet(&mut self, is_adaptive: bool, estimate: &mut Estimate, _: bool) -> bool {
        count(1, 0);
        let current = *estimate;
        let transition = DJVU.of(current.state());
        let split = select_unpredictable(is_adaptive, adaptive_split(self.base, current), wavelet_split(self.base));
        let after_likely = select_unpredictable(transition.adapts(self.base), transition.after_likely, current);
        let unlikely = self.decide(split);
        let adapted = select_unpredictable(unlikely, transition.after_unlikely, after_likely);
        *estimate = select_unpredictable(is_adaptive, adapted, current);
        (is_adaptive & current.likely()) ^ unlikely
    }

    #[inline]
    fn is_exhausted(&self) -> bool {
        self.position > self.data.len() && self.shifts() >= 8 * self.data.len() as u64 + SHIFTS_PAST_END
    }

    #[inline(always)]
    fn hot<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let mut local = *self;
        let result = work(&mut local);
        *self = local;
        result
    }
}
