//! The MQ decoder.

use super::{Context, LEAST_WIDTH, bits_after};
use crate::error::{Error, Result};

/// Reads one segment. See the [module](super) for an example.
///
/// Any bytes are decodable: from a marker or the end of the data on, it reads ones.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    /// The standard's A.
    width: u32,
    /// The standard's C: the code's offset in the interval in the top half, then the bits read ahead.
    code: u32,
    /// The standard's CT.
    ahead: u32,
    rest: &'a [u8],
    previous: u8,
    /// The ones that were read in place of data.
    invented_bits: u32,
}

impl<'a> Decoder<'a> {
    /// A decoder at the start of a segment.
    pub fn new(segment: &'a [u8]) -> Self {
        let mut decoder = Self { width: LEAST_WIDTH, code: 0, ahead: 0, rest: segment, previous: 0, invented_bits: 0 };
        decoder.shift_in(15);
        decoder
    }

    /// Reads a bit, and lets the context learn from it.
    #[inline(always)]
    pub fn decode(&mut self, context: &mut Context) -> bool {
        let (row, expected) = (context.row(), context.likely());
        let share = u32::from(row.share);
        let (rest, upper) = (self.width - share, self.code >> 16 >= share);
        if upper && rest >= LEAST_WIDTH {
            (self.code, self.width) = (self.code - (share << 16), rest);
            return expected;
        }
        let (offset, width) = if upper { (share, rest) } else { (0, share) };
        let likely = upper == (rest >= share);
        context.current = if likely { row.after_likely } else { row.after_unlikely };
        let shift = (width as u16).leading_zeros();
        (self.code, self.width) = (self.code - (offset << 16), width << shift);
        self.shift_in(shift);
        expected == likely
    }

    /// Reads a bit in the context of each index. Stops and fails at an index past the end.
    pub fn decode_batch(
        &mut self,
        contexts: &mut [Context],
        indices: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<bool>> {
        indices.into_iter().map(|index| Ok(self.decode(Context::pick(contexts, index)?))).collect()
    }

    /// Reads up to `most` decisions while they equal `bit`, and says how many did. If that is less
    /// than `most`, the decision that differed has been read too.
    pub fn decode_run(&mut self, context: &mut Context, bit: bool, most: usize) -> usize {
        let mut count = 0;
        loop {
            if bit == context.likely() {
                let share = u32::from(context.row().share);
                let room = (self.width - LEAST_WIDTH).min(self.code >> 16);
                let skipped = (most - count).min((room / share) as usize);
                self.code -= (skipped as u32 * share) << 16;
                self.width -= skipped as u32 * share;
                count += skipped;
            }
            if count == most || self.decode(context) != bit {
                return count;
            }
            count += 1;
        }
    }

    /// After the last decision of a segment with [predictable](super::Termination::Predictable)
    /// termination, fails unless its length and spare bits are what an encoder would have written
    /// for the decisions read. That catches most damage, though it is no checksum.
    pub fn check_predictable(&self) -> Result<()> {
        let unused = i64::from(15 + self.ahead) - i64::from(self.invented_bits);
        // Too few bits mean that the encoder dropped a final 0xFF.
        let spare = if unused < 0 { unused + 8 } else { unused };
        let ends_well = self.rest.is_empty() && self.previous != 0xFF && (0..8).contains(&spare);
        if ends_well && self.code >> 16 < LEAST_WIDTH >> spare {
            return Ok(());
        }
        Err(Error::damaged("the MQ segment does not end as its decisions predict"))
    }

    #[inline(always)]
    fn shift_in(&mut self, mut shift: u32) {
        while shift > self.ahead {
            shift -= self.ahead;
            self.code <<= self.ahead;
            self.fetch();
        }
        self.code <<= shift;
        self.ahead -= shift;
    }

    #[inline(always)]
    fn fetch(&mut self) {
        let byte = match self.rest.split_first() {
            Some((&byte, rest)) if self.previous != 0xFF || byte <= 0x8F => {
                (self.ahead, self.previous, self.rest) = (bits_after(self.previous), byte, rest);
                byte
            }
            _ => {
                (self.ahead, self.invented_bits) = (8, self.invented_bits.saturating_add(8));
                0xFF
            }
        };
        self.code = self.code.wrapping_add(u32::from(byte) << (16 - self.ahead));
    }
}
