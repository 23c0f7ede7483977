//! Correcting a page's colours from the gamma they were scanned for to that of a display.

use super::Stream;
use crate::format::info::DISPLAY_GAMMA;

/// `None` where no correction is needed.
#[derive(Clone, Copy)]
pub(super) struct Gamma(Option<[u8; 256]>);

impl Gamma {
    /// No value comes within 1e-5 of a tie, so every `powf` gives the same table.
    pub(super) fn new(tenths: u8) -> Self {
        let exponent = f64::from(tenths) / f64::from(DISPLAY_GAMMA);
        let correct = |value: usize| (255.0 * (value as f64 / 255.0).powf(exponent) + 0.5) as u8;
        Self((tenths != DISPLAY_GAMMA).then(|| std::array::from_fn(correct)))
    }

    pub(super) fn correct_color(&self, color: [u8; 3]) -> [u8; 3] {
        self.0.as_ref().map_or(color, |table| color.map(|value| table[usize::from(value)]))
    }

    pub(super) fn correct<'a>(&'a self, rows: Stream<'a>) -> Stream<'a> {
        match &self.0 {
            Some(table) => rows.then(|row| row.iter_mut().for_each(|value| *value = table[usize::from(*value)])),
            None => rows,
        }
    }
}
