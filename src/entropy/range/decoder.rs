//! The range decoder.

use byteorder::{ByteOrder, LittleEndian};

use super::predictor::{disordered, span};
use super::{LEAST_WIDTH, Predictor, TOTAL, Terminator};
use crate::error::{Error, Result};

/// Reads back what an [`Encoder`](super::Encoder) wrote. See the [module](super) for an example.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    /// The code's offset in the interval. It covers four bytes of `data`, from `position`.
    code: u32,
    width: u32,
    data: &'a [u8],
    position: usize,
    terminator: Terminator,
    count: u64,
    final_count: u64,
}

impl<'a> Decoder<'a> {
    /// A decoder of one whole stream, which ends in `terminator`. Fails if it is too short for that.
    pub fn new(stream: &'a [u8], terminator: Terminator) -> Result<Self> {
        if stream.len() <= terminator.length() {
            return Err(damaged());
        }
        let (data, tail) = stream.split_at(stream.len() - terminator.length());
        let final_count = if tail.is_empty() { 0 } else { LittleEndian::read_uint(tail, tail.len()) };
        let code = u32::from_be_bytes(std::array::from_fn(|index| data.get(index).copied().unwrap_or(0)));
        Ok(Self { code, width: u32::MAX, data, position: 0, terminator, count: 0, final_count })
    }

    /// Reads a symbol, then tells the predictor. Fails if the predictor breaks its contract, if the
    /// data runs out, or if no encoder could have written it.
    #[inline(always)]
    pub fn decode(&mut self, predictor: &mut (impl Predictor + ?Sized)) -> Result<usize> {
        let unit = self.width / TOTAL;
        let point = self.code / unit;
        if point >= TOTAL {
            return Err(damaged());
        }
        let symbol = predictor.symbol_at(point);
        let span = span(predictor, symbol)?;
        if !span.contains(&point) {
            return Err(disordered(symbol));
        }
        let width = unit * (span.end - span.start);
        let bytes = width.leading_zeros() as usize / 8;
        if self.position + bytes >= self.data.len() {
            return Err(damaged());
        }
        let window = u64::from(self.code - unit * span.start) << 16 | u64::from(self.next_two_bytes());
        (self.code, self.width) = ((window << (8 * bytes) >> 16) as u32, width << (8 * bytes));
        debug_assert!(self.width >= LEAST_WIDTH);
        self.position += bytes;
        self.count += 1;
        predictor.update(symbol);
        Ok(symbol)
    }

    /// Whether all the data is used and the count of symbols agrees with the [`Terminator`].
    pub fn is_finished(&self) -> bool {
        self.position + 1 == self.data.len() && self.terminator.low_part(self.count) == self.final_count
    }

    #[inline(always)]
    fn next_two_bytes(&self) -> u16 {
        match self.data.get(self.position + 4..) {
            Some(&[first, second, ..]) => u16::from_be_bytes([first, second]),
            Some(&[first]) => u16::from_be_bytes([first, 0]),
            _ => 0,
        }
    }
}

#[cold]
fn damaged() -> Error {
    Error::damaged("the range-coded data is truncated or corrupt")
}
