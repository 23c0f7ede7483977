//! Finding the precision that fills a number of bytes.

use super::coding::{Attempt, Coding};
use super::precision::{DEEPEST, Precision};
use super::size_model::SizeModel;
use crate::codec::iw44::layout::BANDS;
use crate::error::Result;

/// This share of the bytes is enough, and this one when there is no time for rounds.
const FULL: f32 = 0.98;
const FULL_IN_HASTE: f32 = 0.94;
/// In the logarithm of size: an attempt this far off has nothing to teach the targets, and a
/// correction this slight leaves the slices as they are.
const FAR: f32 = 0.2;
const SLIGHT: f32 = 0.06;
const MOST_RETRIES: usize = 12;

/// The best attempt of at most `bytes`, which must be enough for a header.
pub(super) fn fill(coding: &mut Coding<'_>, like: Precision, bytes: usize, rounds: usize) -> Result<Attempt> {
    let full = if rounds == 0 { FULL_IN_HASTE } else { FULL };
    let mut search = Search::new(SizeModel::new(coding.targets()), bytes as f32 * full.midpoint(1.0));
    let mut attempt = coding.code(search.model.precision_for(search.aim, like))?;
    for _ in 0..MOST_RETRIES / 3 {
        if search.point(&attempt).excess.abs() > FAR && attempt.precision.depth < DEEPEST {
            attempt = coding.code(search.after(&attempt))?;
        }
    }
    for _ in 0..rounds {
        coding.learn_from(&attempt);
        attempt = coding.code(search.after(&attempt))?;
        search.forget_bracket();
    }
    let (mut fitting, mut too_fine) = (None::<Attempt>, None);
    for _ in 0..MOST_RETRIES {
        let used = attempt.bytes();
        if used <= bytes && (used as f32 >= full * bytes as f32 || attempt.precision.depth == DEEPEST) {
            return Ok(attempt);
        }
        let next = search.after(&attempt);
        if used > bytes {
            too_fine = Some(attempt.precision);
        } else if fitting.as_ref().is_none_or(|best| best.bytes() < used) {
            fitting = Some(attempt);
        }
        attempt = coding.code(next)?;
    }
    let fitting = fitting.map_or_else(|| retreat(coding, attempt, bytes), Ok)?;
    match too_fine {
        Some(precision) if (fitting.bytes() as f32) < FULL_IN_HASTE * bytes as f32 => {
            step_around(coding, fitting, precision, bytes)
        }
        _ => Ok(fitting),
    }
}

/// A band's bits get cheaper once it has some, so the size can jump over the aim as a band sets in.
/// Without the slice that jumps, a lower price spends the bytes on the other bands.
fn step_around(coding: &Coding<'_>, mut fitting: Attempt, too_fine: Precision, bytes: usize) -> Result<Attempt> {
    for slices in (usize::from(too_fine.chroma_delay)..too_fine.slices).rev().take(BANDS) {
        let (mut fits, mut overflows) = (too_fine.depth, too_fine.depth + BANDS as f32);
        if coding.code(Precision { slices, ..too_fine })?.bytes() > bytes {
            continue;
        }
        for _ in 0..MOST_RETRIES / 2 {
            let depth = fits.midpoint(overflows);
            let attempt = coding.code(Precision { depth, slices, ..too_fine })?;
            *if attempt.bytes() > bytes { &mut overflows } else { &mut fits } = depth;
            if (fitting.bytes() + 1..=bytes).contains(&attempt.bytes()) {
                fitting = attempt;
            }
        }
        break;
    }
    Ok(fitting)
}

/// Lowers the depth by ever larger steps until an attempt fits, as the one at depth 0 must.
fn retreat(coding: &Coding<'_>, mut attempt: Attempt, bytes: usize) -> Result<Attempt> {
    let mut step = 0.5;
    while attempt.bytes() > bytes {
        attempt = coding.code(attempt.precision.at((attempt.precision.depth - step).max(0.0)))?;
        step *= 2.0;
    }
    Ok(attempt)
}

/// The logarithms of an attempt's forecast, and of how far its real size is over the aim.
#[derive(Clone, Copy)]
struct Point {
    forecast: f32,
    excess: f32,
}

/// Looks for the forecast at which the excess is 0.
struct Search {
    model: SizeModel,
    aim: f32,
    last: Option<Point>,
    /// How fast the excess grows with the forecast.
    slope: f32,
    /// The latest point on each side.
    under: Option<Point>,
    over: Option<Point>,
}

impl Search {
    fn new(model: SizeModel, aim: f32) -> Self {
        Self { model, aim, last: None, slope: 1.2, under: None, over: None }
    }

    fn point(&self, attempt: &Attempt) -> Point {
        let [forecast, excess] =
            [self.model.bytes(attempt.precision), attempt.bytes() as f32 / self.aim].map(libm::logf);
        Point { forecast, excess }
    }

    /// New targets give new sizes.
    fn forget_bracket(&mut self) {
        (self.under, self.over) = (None, None);
    }

    /// Takes note of an attempt, and gives the precision to try next.
    fn after(&mut self, attempt: &Attempt) -> Precision {
        let (point, precision) = (self.point(attempt), attempt.precision);
        let forecast = self.next_forecast(point);
        let held = self.model.with_slices_of(precision, libm::expf(forecast));
        let is_slight = (forecast - point.forecast).abs() < SLIGHT && held.depth < precision.depth + 3.0;
        if is_slight { held } else { self.model.precision_for(libm::expf(forecast), precision) }
    }

    fn next_forecast(&mut self, point: Point) -> f32 {
        if let Some(last) = self.last.replace(point) {
            let (run, rise) = (point.forecast - last.forecast, point.excess - last.excess);
            if run.abs() > SLIGHT {
                self.slope = (rise / run).clamp(self.slope / 2.0, 4.0);
            } else if rise == 0.0 {
                self.slope /= 2.0;
            }
        }
        *if point.excess > 0.0 { &mut self.over } else { &mut self.under } = Some(point);
        let (Some(under), Some(over)) = (self.under, self.over) else {
            return point.forecast - point.excess / self.slope;
        };
        let share = (under.excess / (under.excess - over.excess)).clamp(0.1, 0.9);
        under.forecast + share * (over.forecast - under.forecast)
    }
}
