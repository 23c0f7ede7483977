//! The MQ encoder.

use super::segment::Mark;
use super::{Context, LEAST_WIDTH, Segment, bits_after};
use crate::error::Result;

/// How a segment ends. None but [`Jbig2`](Self::Jbig2) holds a marker, and none ends in 0xFF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Termination {
    /// Writes out the whole register, so that the decoder hardly depends on what follows.
    Full,
    /// The fewest bytes: the shortest start of the interval's lower bound that decodes correctly.
    NearOptimal,
    /// Like [`Predictable`](Self::Predictable), with the spare bits set to one.
    Easy,
    /// Leaves spare bits that [`Decoder::check_predictable`](super::Decoder::check_predictable) can verify.
    Predictable,
    /// The flush of T.88, which ends in the marker 0xFF 0xAC.
    Jbig2,
}

/// Turns decisions into terminated segments. See the [module](super) for an example.
#[derive(Clone, Debug)]
pub struct Encoder {
    /// The standard's A.
    width: u32,
    /// The standard's C. When no bits are free, the next byte is in bits 19 to 26, below a carry.
    low: u32,
    /// The standard's CT.
    free_bits: u32,
    bytes: Vec<u8>,
    /// Where the present segment starts in `bytes`.
    start: usize,
    marks: Vec<Mark>,
}

const INITIAL_FREE_BITS: u32 = 12;
const CARRY: u32 = 1 << 27;

impl Encoder {
    /// An encoder with an empty buffer.
    pub fn new() -> Self {
        Self::after(Vec::new())
    }

    fn after(bytes: Vec<u8>) -> Self {
        Self { width: LEAST_WIDTH, low: 0, free_bits: INITIAL_FREE_BITS, start: bytes.len(), bytes, marks: Vec::new() }
    }

    /// Codes a bit, and lets the context learn from it.
    #[inline(always)]
    pub fn encode(&mut self, context: &mut Context, bit: bool) {
        let row = context.row();
        let (share, likely) = (u32::from(row.share), bit == context.likely());
        let rest = self.width - share;
        if likely && rest >= LEAST_WIDTH {
            (self.low, self.width) = (self.low + share, rest);
            return;
        }
        // The likely symbol takes the upper part, unless that is the smaller one.
        let (offset, width) = if likely == (rest >= share) { (share, rest) } else { (0, share) };
        context.current = if likely { row.after_likely } else { row.after_unlikely };
        let shift = (width as u16).leading_zeros();
        (self.low, self.width) = (self.low + offset, width << shift);
        if shift < self.free_bits {
            self.low <<= shift;
            self.free_bits -= shift;
        } else {
            self.shift_out(shift);
        }
    }

    /// Codes each bit in the context with the index beside it. Stops and fails at an index past the end.
    pub fn encode_batch(
        &mut self,
        contexts: &mut [Context],
        decisions: impl IntoIterator<Item = (usize, bool)>,
    ) -> Result<()> {
        decisions.into_iter().try_for_each(|(index, bit)| {
            self.encode(Context::pick(contexts, index)?, bit);
            Ok(())
        })
    }

    /// Gives the same bytes as `count` calls of [`encode`](Self::encode), in one step per renormalisation.
    #[inline]
    pub fn encode_run(&mut self, context: &mut Context, bit: bool, mut count: usize) {
        while count > 0 {
            if bit == context.likely() {
                let (share, room) = (usize::from(context.row().share), (self.width - LEAST_WIDTH) as usize);
                let skipped = if count.saturating_mul(share) <= room { count } else { room / share };
                self.low += (skipped * share) as u32;
                self.width -= (skipped * share) as u32;
                count -= skipped;
            }
            if count > 0 {
                self.encode(context, bit);
                count -= 1;
            }
        }
    }

    /// Marks a point, such as the end of a coding pass, for which [`Segment::lengths`] will give a length.
    pub fn mark(&mut self) {
        self.marks.push(self.here());
    }

    /// Ends the present segment. Later decisions start a new one in the same buffer.
    pub fn terminate(&mut self, termination: Termination) -> Segment {
        match termination {
            Termination::Full => {
                self.set_low_bits();
                self.flush(27, true);
            }
            Termination::NearOptimal => {
                let end = self.here();
                self.flush(27, false);
                self.bytes.truncate(self.start + end.shortest_prefix(self.segment()));
            }
            Termination::Easy => self.flush(12, true),
            Termination::Predictable => self.flush(12, false),
            Termination::Jbig2 => {
                self.set_low_bits();
                self.emit();
                self.emit();
            }
        }
        if self.last() == 0xFF {
            self.bytes.pop();
        }
        if termination == Termination::Jbig2 {
            self.bytes.extend([0xFF, 0xAC]);
        }
        let segment = Segment::new(self.start, self.segment(), &self.marks);
        *self = Self::after(std::mem::take(&mut self.bytes));
        segment
    }

    /// Returns all segments. Decisions since the last one are ended with [`Termination::Full`].
    pub fn finish(mut self) -> Vec<u8> {
        // Every decision changes the width or shifts.
        if (self.width, self.free_bits, self.start) != (LEAST_WIDTH, INITIAL_FREE_BITS, self.bytes.len()) {
            self.terminate(Termination::Full);
        }
        self.bytes
    }

    fn segment(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    fn last(&self) -> u8 {
        self.segment().last().copied().unwrap_or(0)
    }

    fn here(&self) -> Mark {
        let Self { low, width, free_bits, .. } = *self;
        Mark { count: self.segment().len(), last: self.last(), low, width, free_bits }
    }

    fn shift_out(&mut self, mut shift: u32) {
        while shift >= self.free_bits {
            shift -= self.free_bits;
            self.emit();
        }
        self.low <<= shift;
        self.free_bits -= shift;
    }

    /// Shifts until the register is full, and moves a byte out of it.
    fn emit(&mut self) {
        self.low <<= self.free_bits;
        if let Some(last @ ..=0xFE) = self.bytes[self.start..].last_mut() {
            *last += (self.low / CARRY) as u8;
            self.low %= CARRY;
        }
        self.free_bits = bits_after(self.last());
        let kept = 27 - self.free_bits;
        self.bytes.push((self.low >> kept) as u8);
        self.low &= (1 << kept) - 1;
    }

    /// Moves to the point of the interval that ends in the most ones.
    fn set_low_bits(&mut self) {
        let ones = self.low | 0xFFFF;
        self.low = if ones < self.low + self.width { ones } else { ones - 0x8000 };
    }

    /// Emits whole bytes that cover the register's top `bits`, of which the free ones hold nothing.
    fn flush(&mut self, bits: u32, fill_with_ones: bool) {
        let mut covered = self.free_bits;
        while covered < bits {
            self.emit();
            covered += self.free_bits;
        }
        if fill_with_ones && let Some(last) = self.bytes[self.start..].last_mut() {
            *last |= (1 << (covered - bits)) - 1;
        }
    }
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}
