//! Finding the precision that fills a number of bytes.

use super::job::{Attempt, Job};
use super::precision::{DEEPEST, Precision};
use super::size_model::SizeModel;
use crate::error::Result;

/// This share of the bytes is enough, and this one when there is no time for rounds.
const FULL: f32 = 0.98;
const FULL_IN_HASTE: f32 = 0.94;
/// A correction smaller than this, in the logarithm of size, leaves the slices as they are.
const SLIGHT: f32 = 0.06;
const MOST_RETRIES: usize = 12;

/// The best attempt of at most `bytes`, which must be enough for a header.
pub(super) fn fill(job: &mut Job<'_>, like: Precision, bytes: usize, rounds: usize) -> Result<Attempt> {
    let full = if rounds == 0 { FULL_IN_HASTE } else { FULL };
    let (model, aim) = (SizeModel::new(job.targets()), bytes as f32 * full.midpoint(1.0));
    // The logarithms of an attempt's forecast, and of how far it is over the aim.
    let result = |attempt: &Attempt| (model.bytes(attempt.precision).ln(), (attempt.bytes() as f32 / aim).ln());
    let corrected = |precision: Precision, forecast: f32| {
        let held = model.with_slices_of(precision, forecast.exp());
        let is_slight = (forecast - model.bytes(precision).ln()).abs() < SLIGHT && held.depth < precision.depth + 3.0;
        if is_slight { held } else { model.precision_for(forecast.exp(), precision) }
    };
    let mut attempt = job.code(model.precision_for(aim, like))?;
    for _ in 0..rounds {
        job.learn_from(&attempt);
        let (forecast, excess) = result(&attempt);
        attempt = job.code(corrected(attempt.precision, forecast - excess))?;
    }
    let (mut bracket, mut fitting) = (Bracket::default(), None::<Attempt>);
    for _ in 0..MOST_RETRIES {
        let (precision, used) = (attempt.precision, attempt.bytes());
        if used <= bytes && (used as f32 >= full * bytes as f32 || precision.depth == DEEPEST) {
            return Ok(attempt);
        }
        let forecast = bracket.next(result(&attempt));
        if used <= bytes && fitting.as_ref().is_none_or(|best| best.bytes() < used) {
            fitting = Some(attempt);
        }
        attempt = job.code(corrected(precision, forecast))?;
    }
    fitting.map_or_else(|| job.code(like.at(0.0)), Ok)
}

/// Looks for the forecast at which the excess, which grows about as fast, is 0.
#[derive(Default)]
struct Bracket {
    /// The latest forecast and excess on each side.
    under: Option<(f32, f32)>,
    over: Option<(f32, f32)>,
    results: i32,
}

impl Bracket {
    /// Takes note of a result, and gives the forecast to try next.
    fn next(&mut self, (forecast, excess): (f32, f32)) -> f32 {
        *if excess > 0.0 { &mut self.over } else { &mut self.under } = Some((forecast, excess));
        self.results += 1;
        match (self.under, self.over) {
            (Some(under), Some(over)) => under.0 + (over.0 - under.0) * (under.1 / (under.1 - over.1)).clamp(0.1, 0.9),
            // Steps that keep falling short grow.
            _ => forecast - excess * 2_f32.powi((self.results - 2).max(0)),
        }
    }
}
