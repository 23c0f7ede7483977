//! Predictors that do not learn.

use super::predictor::check_alphabet_size;
use super::{Predictor, TOTAL};
use crate::error::{Error, Result};

/// Expects every symbol equally, as nearly as 12 bits allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uniform(u32);

impl Uniform {
    /// Fails unless the alphabet has 1 to 4,096 symbols.
    #[inline]
    pub fn new(alphabet_size: usize) -> Result<Self> {
        check_alphabet_size(alphabet_size)?;
        Ok(Self(alphabet_size as u32))
    }
}

impl Predictor for Uniform {
    #[inline]
    fn alphabet_size(&self) -> usize {
        self.0 as usize
    }

    #[inline]
    fn cumulative(&self, symbol: usize) -> u32 {
        (symbol as u32 * TOTAL).div_ceil(self.0)
    }

    #[inline]
    fn update(&mut self, _: usize) {}

    #[inline]
    fn symbol_at(&self, point: u32) -> usize {
        (point * self.0 / TOTAL) as usize
    }
}

/// Expects symbols in proportion to weights that are known in advance.
///
/// ```
/// use djvukit::entropy::range::{Fixed, Predictor};
///
/// let ends = Fixed::new(&[7, 0, 7])?;
/// assert_eq!([0, 1, 2, 3].map(|symbol| ends.cumulative(symbol)), [0, 2048, 2048, 4096]);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixed {
    cumulative: Vec<u16>,
    /// The symbol at every `STRIDE`th point, where a search starts.
    index: Box<[u16; (TOTAL / STRIDE) as usize]>,
}

const STRIDE: u32 = 8;

impl Fixed {
    /// Takes a weight for each symbol, on any scale. Those above 0 get a frequency of at least 1.
    /// Fails unless there are 1 to 4,096 weights and one is above 0.
    pub fn new(weights: &[u32]) -> Result<Self> {
        check_alphabet_size(weights.len())?;
        if weights.iter().all(|&weight| weight == 0) {
            return Err(Error::invalid_input("a predictor needs a weight above 0"));
        }
        Ok(Self::of(weights))
    }

    pub(super) fn of(weights: &[u32]) -> Self {
        let mut fixed = Self { cumulative: vec![0; weights.len() + 1], index: Box::new([0; _]) };
        fixed.share_out(weights, |symbol| u32::from(weights[symbol] > 0));
        fixed
    }

    /// Gives each symbol its `least` frequency, and shares the remainder in proportion to `weights`.
    pub(super) fn share_out(&mut self, weights: &[u32], least: impl Fn(usize) -> u32) {
        let spare = TOTAL - (0..weights.len()).map(&least).sum::<u32>();
        // Rounding up makes the last sum exact, since weights add up to less than 2^44.
        let scale = (u64::from(spare) << 48).div_ceil(weights.iter().map(|&weight| u64::from(weight)).sum());
        let (mut reserved, mut weighed, mut indexed) = (0, 0, 0);
        for (symbol, &weight) in weights.iter().enumerate() {
            reserved += least(symbol);
            weighed += u64::from(weight);
            let end = reserved + ((weighed * scale) >> 48) as u32;
            self.cumulative[symbol + 1] = end as u16;
            let next = end.div_ceil(STRIDE) as usize;
            self.index[indexed..next].fill(symbol as u16);
            indexed = next;
        }
    }
}

impl Predictor for Fixed {
    #[inline]
    fn alphabet_size(&self) -> usize {
        self.cumulative.len() - 1
    }

    #[inline]
    fn cumulative(&self, symbol: usize) -> u32 {
        self.cumulative[symbol].into()
    }

    #[inline]
    fn update(&mut self, _: usize) {}

    #[inline]
    fn symbol_at(&self, point: u32) -> usize {
        let mut symbol = usize::from(self.index[(point / STRIDE) as usize]);
        // The first step is common and hard to predict, so it is taken without a branch.
        symbol += usize::from(self.cumulative(symbol + 1) <= point);
        while self.cumulative(symbol + 1) <= point {
            symbol += 1;
        }
        symbol
    }
}
