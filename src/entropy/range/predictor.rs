//! What the range coder asks of a model, and the checks that hold the model to it.

use std::ops::Range;

use crate::error::{Error, Result};

/// The sum of a predictor's frequencies: 12 bits.
pub const TOTAL: u32 = 1 << 12;

/// A model of the next symbol. One that breaks the contract of these methods gets an
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) error from the coder.
///
/// ```
/// use djvukit::entropy::range::{Encoder, Predictor, TOTAL, Terminator};
///
/// /// Expects the last of two symbols to repeat.
/// struct Sticky(usize);
///
/// impl Predictor for Sticky {
///     fn alphabet_size(&self) -> usize { 2 }
///     fn cumulative(&self, symbol: usize) -> u32 { [0, [4000, 96][self.0], TOTAL][symbol] }
///     fn update(&mut self, symbol: usize) { self.0 = symbol; }
/// }
///
/// Encoder::new(Terminator::None).encode(&mut Sticky(0), 1)?;
/// # Ok::<(), djvukit::Error>(())
/// ```
pub trait Predictor {
    /// How many symbols there are. They count from 0.
    fn alphabet_size(&self) -> usize;

    /// The sum of the frequencies of the symbols below `symbol`. It is 0 at 0, never falls, and is
    /// [`TOTAL`] at the alphabet's size. A symbol whose frequency is 0 cannot be coded.
    fn cumulative(&self, symbol: usize) -> u32;

    /// Is told each symbol once it has been coded.
    fn update(&mut self, symbol: usize);

    /// The last symbol whose cumulative frequency is at most `point`, which is below [`TOTAL`].
    /// The default is a binary search.
    fn symbol_at(&self, point: u32) -> usize {
        let (mut low, mut high) = (0, self.alphabet_size());
        while high - low > 1 {
            let middle = low.midpoint(high);
            (low, high) = if self.cumulative(middle) <= point { (middle, high) } else { (low, middle) };
        }
        low
    }
}

/// The part of `0..TOTAL` that belongs to `symbol`. Never empty.
#[inline(always)]
pub(super) fn span(predictor: &(impl Predictor + ?Sized), symbol: usize) -> Result<Range<u32>> {
    let size = predictor.alphabet_size();
    if symbol >= size {
        return Err(broken("has an alphabet that ends before", symbol));
    }
    if predictor.cumulative(0) != 0 || predictor.cumulative(size) != TOTAL {
        return Err(broken("has frequencies that do not run from 0 to 4096, when asked for", symbol));
    }
    match predictor.cumulative(symbol)..predictor.cumulative(symbol + 1) {
        span if span.start < span.end && span.end <= TOTAL => Ok(span),
        span if span.start == span.end => Err(broken("gives no frequency to", symbol)),
        _ => Err(disordered(symbol)),
    }
}

pub(super) fn disordered(symbol: usize) -> Error {
    broken("has cumulative frequencies that are out of order around", symbol)
}

#[cold]
fn broken(fault: &str, symbol: usize) -> Error {
    Error::invalid_input(format!("the predictor {fault} symbol {symbol}"))
}

pub(super) fn check_alphabet_size(size: usize) -> Result<()> {
    if !(1..=TOTAL as usize).contains(&size) {
        return Err(Error::invalid_input(format!("an alphabet has 1 to {TOTAL} symbols, not {size}")));
    }
    Ok(())
}
