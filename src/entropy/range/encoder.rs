//! The range encoder.

use super::predictor::{disordered, span};
use super::{LEAST_WIDTH, Predictor, TOTAL, Terminator};
use crate::error::{Error, Result};

/// Turns symbols into bytes. See the [module](super) for an example.
#[derive(Clone, Debug)]
pub struct Encoder {
    /// The interval's lower bound, continuing `bytes`.
    low: u32,
    width: u32,
    bytes: Vec<u8>,
    terminator: Terminator,
    count: u64,
    /// The count when `bytes` last grew.
    count_at_last_byte: u64,
}

impl Encoder {
    /// An encoder whose stream will end in `terminator`.
    pub fn new(terminator: Terminator) -> Self {
        Self { low: 0, width: u32::MAX, bytes: Vec::new(), terminator, count: 0, count_at_last_byte: 0 }
    }

    /// Codes a symbol, then tells the predictor. Fails, coding nothing, if the predictor rules the
    /// symbol out or breaks its contract.
    #[inline]
    pub fn encode(&mut self, predictor: &mut (impl Predictor + ?Sized), symbol: usize) -> Result<()> {
        let span = span(predictor, symbol)?;
        // Disorder elsewhere in the alphabet would send the decoder's search to another symbol.
        if predictor.symbol_at(span.start) != symbol || predictor.symbol_at(span.end - 1) != symbol {
            return Err(disordered(symbol));
        }
        predictor.update(symbol);
        self.count += 1;
        let unit = self.width / TOTAL;
        self.raise(unit * span.start);
        self.width = unit * (span.end - span.start);
        while self.width < LEAST_WIDTH {
            self.bytes.push((self.low >> 24) as u8);
            (self.low, self.width, self.count_at_last_byte) = (self.low << 8, self.width << 8, self.count);
        }
        Ok(())
    }

    /// Ends the stream and returns its bytes. Fails if there is a terminator and it is too short to
    /// stop the decoder at the right symbol.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let in_last_byte = self.count - self.count_at_last_byte;
        if self.terminator != Terminator::None && self.terminator.low_part(in_last_byte) != in_last_byte {
            let message = format!("the terminator is too short for the {in_last_byte} symbols in the last byte");
            return Err(Error::invalid_input(message));
        }
        // One more byte, continued with zeros, lies in the interval.
        self.raise(LEAST_WIDTH - 1);
        self.bytes.push((self.low >> 24) as u8);
        self.bytes.extend(&self.count.to_le_bytes()[..self.terminator.length()]);
        Ok(self.bytes)
    }

    #[inline(always)]
    fn raise(&mut self, offset: u32) {
        let mut carry;
        (self.low, carry) = self.low.overflowing_add(offset);
        for byte in self.bytes.iter_mut().rev() {
            (*byte, carry) = byte.overflowing_add(carry.into());
            if !carry {
                break;
            }
        }
    }
}
