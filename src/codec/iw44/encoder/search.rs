//! Finding the precision that fills a number of bytes.

use super::job::{Attempt, Job};
use super::precision::{DEEPEST, Precision};
use crate::error::Result;

/// About how fast the logarithm of a photo's size grows with depth, and the same if the slices are held.
const GROWTH: f32 = 0.09;
const GROWTH_WITHIN_SLICES: f32 = 0.05;
/// From this far off, in the logarithm of size, the slices are right.
const NEAR: f32 = 0.1;
/// This share of the bytes is enough.
const FULL: f32 = 0.985;

/// The best attempt of at most `bytes`, which must be enough for a header.
pub(super) fn fill(job: &mut Job<'_>, start: Precision, bytes: usize, rounds: usize) -> Result<Attempt> {
    let excess = |attempt: &Attempt| (attempt.bytes() as f32 / (bytes as f32 * (1.0 + FULL) / 2.0)).ln();
    let (mut attempt, mut bracket) = (job.code(start)?, Bracket::new(GROWTH));
    for _ in 0..6 {
        let depth = bracket.next(attempt.precision.depth, excess(&attempt));
        if excess(&attempt).abs() < NEAR || (depth - attempt.precision.depth).abs() < 0.5 {
            break;
        }
        attempt = job.code(start.at(depth))?;
    }
    for _ in 0..rounds {
        job.learn_from(&attempt);
        let depth =
            Bracket::new(GROWTH_WITHIN_SLICES).next(attempt.precision.depth, excess(&attempt).clamp(-NEAR, NEAR));
        attempt = job.code(attempt.precision.nudged(depth))?;
    }
    let (mut bracket, mut fitting) = (Bracket::new(GROWTH_WITHIN_SLICES), None::<Attempt>);
    for _ in 0..12 {
        let precision = attempt.precision;
        let depth = bracket.next(precision.depth, excess(&attempt));
        let is_full = attempt.bytes() as f32 >= FULL * bytes as f32 || precision.depth == DEEPEST;
        if attempt.bytes() <= bytes && is_full {
            return Ok(attempt);
        }
        if attempt.bytes() <= bytes && fitting.as_ref().is_none_or(|best| best.bytes() < attempt.bytes()) {
            fitting = Some(attempt);
        }
        // The coder adapts to what is chosen, so in a small picture the least change can make the size jump.
        if fitting.is_some() && (depth - precision.depth).abs() < 0.02 {
            break;
        }
        attempt = job.code(precision.nudged(depth))?;
        if attempt.precision.slices != precision.slices {
            bracket = Bracket::new(GROWTH_WITHIN_SLICES);
        }
    }
    fitting.map_or_else(|| job.code(start.at(0.0)), Ok)
}

/// Looks for the depth at which an excess that grows with it is 0.
struct Bracket {
    growth: f32,
    /// The latest depth and excess on each side.
    under: Option<(f32, f32)>,
    over: Option<(f32, f32)>,
}

impl Bracket {
    fn new(growth: f32) -> Self {
        Self { growth, under: None, over: None }
    }

    /// Takes note of a result, and gives the depth to try next.
    fn next(&mut self, depth: f32, excess: f32) -> f32 {
        let side = if excess > 0.0 { &mut self.over } else { &mut self.under };
        if let Some(last) = side.replace((depth, excess)).filter(|last| last.0 != depth) {
            // Still on the same side: size grows more slowly than was thought.
            self.growth = ((excess - last.1) / (depth - last.0)).max(self.growth / 3.0).min(self.growth);
        }
        match (self.under, self.over) {
            (Some(under), Some(over)) => under.0 + (over.0 - under.0) * (under.1 / (under.1 - over.1)).clamp(0.1, 0.9),
            _ => (depth - excess / self.growth).clamp(0.0, DEEPEST),
        }
    }
}
