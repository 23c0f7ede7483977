//! A predictor that counts symbols. Streams depend on its exact arithmetic, so that must never change.

use super::predictor::check_alphabet_size;
use super::{Fixed, Predictor};
use crate::error::Result;

/// What an occurrence adds to a count that starts at 1.
const INCREMENT: u32 = 8;

/// Learns how often each symbol occurs, and slowly forgets. See the [module](super) for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adaptive {
    frequencies: Fixed,
    counts: Vec<u32>,
    /// How many symbols pass between two revisions of the frequencies. It grows from 1.
    period: u32,
    countdown: u32,
}

impl Adaptive {
    /// Starts with every symbol equally likely. Fails unless the alphabet has 1 to 4,096 symbols.
    pub fn new(alphabet_size: usize) -> Result<Self> {
        check_alphabet_size(alphabet_size)?;
        Ok(Self::with_counts(vec![1; alphabet_size]))
    }

    /// Starts from a guess. There must be 1 to 4,096 counts, all above 0.
    pub(crate) fn with_counts(counts: Vec<u32>) -> Self {
        Self { frequencies: Fixed::of(&counts), counts, period: 1, countdown: 1 }
    }

    /// Counts a symbol. `least` gives the frequency below which each must not fall.
    #[inline(always)]
    pub(super) fn count(&mut self, symbol: usize, least: impl Fn(usize) -> u32) {
        self.counts[symbol] += INCREMENT;
        self.countdown -= 1;
        if self.countdown == 0 {
            self.revise(least);
        }
    }

    #[cold]
    pub(super) fn revise(&mut self, least: impl Fn(usize) -> u32) {
        self.frequencies.share_out(&self.counts, least);
        let longest_period = 256 + 2 * self.counts.len() as u32;
        self.period = (self.period + self.period / 8 + 1).min(longest_period);
        self.countdown = self.period;
        if self.counts.iter().sum::<u32>() > 16 * INCREMENT * longest_period {
            self.counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
        }
    }
}

impl Predictor for Adaptive {
    #[inline]
    fn alphabet_size(&self) -> usize {
        self.frequencies.alphabet_size()
    }

    #[inline]
    fn cumulative(&self, symbol: usize) -> u32 {
        self.frequencies.cumulative(symbol)
    }

    #[inline]
    fn update(&mut self, symbol: usize) {
        self.count(symbol, |_| 1);
    }

    #[inline]
    fn symbol_at(&self, point: u32) -> usize {
        self.frequencies.symbol_at(point)
    }
}
