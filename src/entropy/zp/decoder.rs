//! The public face of the ZP reader.

use std::hint::select_unpredictable;
use std::ops::RangeInclusive;

use super::trace::{Decision, Follower, Kind};
use super::tree::code_byte;
use super::{Coder, Context, NumberTree, Reader, Table, Trace};
use crate::error::{Error, Result};

/// Reads back what an [`Encoder`](super::Encoder) wrote. See the [module](super) for an example.
///
/// Any bytes are decodable, and those past the end read as 0xFF. A call fails with
/// [`Damaged`](crate::ErrorKind::Damaged) once decoding is about 20 bytes past the end, at the
/// very decision where DjVuLibre fails.
#[derive(Clone, Debug)]
pub struct Decoder<'a, const TRACED: bool = false> {
    reader: Reader<'a>,
    table: Table,
    reserve: Reserve,
    follower: Follower<'a>,
}

/// DjVuLibre's read-ahead, in bits from the start of the data. It decides when the data has run out.
#[derive(Clone, Copy, Debug)]
struct Reserve {
    fetched: u64,
    most: u64,
}

impl Reserve {
    const INVENTED_BYTES: u64 = 24;

    fn new(length: usize) -> Self {
        Self { fetched: 48, most: 8 * (length.max(2) as u64 + Self::INVENTED_BYTES) }
    }

    /// Below 16 spare bits, whole bytes are fetched until there are more than 24.
    #[inline(always)]
    fn suffices_for(&mut self, shifts: u64) -> bool {
        let used = shifts + 16;
        self.fetched = select_unpredictable(self.fetched < used + 16, (used + 32) & !7, self.fetched);
        self.fetched <= self.most
    }
}

impl<'a> Decoder<'a> {
    /// A decoder with [DjVu's table](Table::djvu).
    pub fn new(data: &'a [u8]) -> Self {
        Self::with_table(data, &Table::djvu())
    }

    /// A decoder with another table.
    pub fn with_table(data: &'a [u8], table: &Table) -> Self {
        let (reserve, follower) = (Reserve::new(data.len()), Follower::default());
        Self { reader: Reader::new(data), table: table.clone(), reserve, follower }
    }

    /// Compares every decision from here on with an encoder's [`Trace`], and fails where they differ.
    pub fn following(self, trace: &'a Trace) -> Decoder<'a, true> {
        Decoder { reader: self.reader, table: self.table, reserve: self.reserve, follower: Follower::new(trace) }
    }
}

impl Decoder<'_, true> {
    /// The index in the trace, from 0, of the first decision that differed.
    pub fn divergence(&self) -> Option<usize> {
        self.follower.divergence
    }
}

impl<const TRACED: bool> Decoder<'_, TRACED> {
    /// Reads a bit, and lets the context learn from it.
    #[inline]
    pub fn decode(&mut self, context: &mut Context) -> Result<bool> {
        let kind = Kind::Adaptive(context.0);
        let bit = self.adaptive(context);
        self.checked(kind, bit)
    }

    /// Reads a bit with the context's present estimate.
    #[inline]
    pub fn decode_no_learn(&mut self, context: Context) -> Result<bool> {
        let bit = self.adaptive(&mut { context });
        self.checked(Kind::NoLearn(context.0), bit)
    }

    /// Reads a bit of [`Encoder::encode_plain`](super::Encoder::encode_plain).
    #[inline]
    pub fn decode_plain(&mut self) -> Result<bool> {
        let bit = self.reader.code_plain(false);
        self.checked(Kind::Plain, bit)
    }

    /// Reads a bit of [`Encoder::encode_wavelet`](super::Encoder::encode_wavelet).
    #[inline]
    pub fn decode_wavelet(&mut self) -> Result<bool> {
        let bit = self.reader.code_wavelet(false);
        self.checked(Kind::Wavelet, bit)
    }

    /// Reads a byte of [`Encoder::encode_byte`](super::Encoder::encode_byte).
    #[inline]
    pub fn decode_byte(&mut self, tree: &mut [Context; 255]) -> Result<u8> {
        code_byte(tree, 0, |context, _| self.decode(context))
    }

    /// Reads a number, which always lies in `range`. Fails if the range is empty.
    pub fn decode_number(&mut self, tree: &mut NumberTree, range: RangeInclusive<i64>) -> Result<i64> {
        let any = *range.start();
        tree.code(range, any, |context, _| self.decode(context))
    }

    /// The bits decoded so far, equal to [`Encoder::bits`](super::Encoder::bits) after the same decisions.
    pub fn bits(&self) -> u64 {
        self.reader.shifts()
    }

    #[inline(always)]
    fn adaptive(&mut self, context: &mut Context) -> bool {
        let mut estimate = self.table.transitions.of(context.0).current;
        let bit = self.reader.adaptive(&self.table.transitions, &mut estimate);
        context.0 = estimate.state();
        bit
    }

    #[inline(always)]
    fn checked(&mut self, kind: Kind, bit: bool) -> Result<bool> {
        if TRACED {
            self.follower.check(Decision(kind, bit))?;
        }
        if self.reserve.suffices_for(self.reader.shifts()) { Ok(bit) } else { Err(truncated()) }
    }
}

#[cold]
fn truncated() -> Error {
    Error::damaged("the ZP data is truncated")
}
