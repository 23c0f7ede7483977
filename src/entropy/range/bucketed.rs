//! A predictor that learns over groups of values.

use super::predictor::check_alphabet_size;
use super::{Adaptive, Predictor};
use crate::error::{Error, Result};

/// Learns how often each bucket of values occurs, and expects the values within one equally. It
/// learns a smooth distribution over a large alphabet sooner than [`Adaptive`] does.
///
/// Every value keeps a frequency of at least 1 in 4,096, so an alphabet near that size cannot be skewed far.
///
/// ```
/// use djvukit::entropy::range::{Bucketed, Predictor};
///
/// // The buckets 0, 1, 2..4, 4..16 and 16..256.
/// let mut lengths = Bucketed::new(&[1, 2, 4, 16, 256])?;
/// (0..100).for_each(|_| lengths.update(2));
/// assert!(lengths.cumulative(4) - lengths.cumulative(3) > 1500);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bucketed {
    buckets: Adaptive,
    /// The first value of each bucket, then the alphabet's size.
    bounds: Vec<u32>,
}

impl Bucketed {
    /// Takes the end of each bucket, exclusive. Fails unless they rise from above 0 to at most 4,096.
    pub fn new(ends: &[usize]) -> Result<Self> {
        check_alphabet_size(ends.last().copied().unwrap_or(0))?;
        if ends[0] == 0 || !ends.is_sorted_by(|a, b| a < b) {
            return Err(Error::invalid_input("the ends of the buckets must rise from above 0"));
        }
        let bounds: Vec<u32> = [0].iter().chain(ends).map(|&end| end as u32).collect();
        let mut buckets = Adaptive::new(ends.len())?;
        buckets.revise(|bucket| width(&bounds, bucket));
        Ok(Self { buckets, bounds })
    }

    fn bucket_of(&self, value: usize) -> usize {
        self.bounds[1..self.bounds.len() - 1].partition_point(|&start| start as usize <= value)
    }

    /// Where a bucket's frequencies start, and their sum.
    fn share(&self, bucket: usize) -> (u32, u32) {
        let start = self.buckets.cumulative(bucket);
        (start, self.buckets.cumulative(bucket + 1) - start)
    }
}

fn width(bounds: &[u32], bucket: usize) -> u32 {
    bounds[bucket + 1] - bounds[bucket]
}

impl Predictor for Bucketed {
    fn alphabet_size(&self) -> usize {
        self.bounds[self.bounds.len() - 1] as usize
    }

    fn cumulative(&self, symbol: usize) -> u32 {
        let bucket = self.bucket_of(symbol);
        let (start, share) = self.share(bucket);
        start + ((symbol as u32 - self.bounds[bucket]) * share).div_ceil(width(&self.bounds, bucket))
    }

    fn update(&mut self, symbol: usize) {
        self.buckets.count(self.bucket_of(symbol), |bucket| width(&self.bounds, bucket));
    }

    fn symbol_at(&self, point: u32) -> usize {
        let bucket = self.buckets.symbol_at(point);
        let (start, share) = self.share(bucket);
        (self.bounds[bucket] + (point - start) * width(&self.bounds, bucket) / share) as usize
    }
}
