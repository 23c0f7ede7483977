//! Words too small for a mask on a page of larger type, such as the labels of a map.

use super::paint;
use crate::encode::pixels::{Blobs, CELL, Plane, Run};

/// The usual height of letters that black and white would garble.
pub(super) const TINY: usize = 8;
/// The least height of the tall letters of type that a mask serves.
const LEAST_CAPITAL: usize = 12;
const TALLEST_LETTER: usize = 8 * TINY;
/// How often the rows of a short word cross its letters, beyond once each.
const LEAST_CROSSINGS: usize = 20;

pub(super) struct TinyWords {
    /// 1 for each cell near them.
    pub(super) cells: Plane,
    /// The share of the page's letters that is in them.
    pub(super) share: f32,
    runs: Vec<Run>,
}

impl TinyWords {
    pub(super) fn find(mask: &Plane, blobs: &Blobs) -> Self {
        let height = |runs: &[Run]| Run::bounds(runs).height() as usize;
        let cells_of = |is_chosen: &dyn Fn(&[Run]) -> bool| {
            let mut cells = Plane::filled(mask.width.div_ceil(CELL), mask.height.div_ceil(CELL), 0);
            for run in blobs.iter().filter(|runs| is_chosen(runs)).flatten() {
                cells.row_mut(run.y() / CELL)[run.columns().start / CELL..run.columns().end.div_ceil(CELL)].fill(1);
            }
            cells
        };
        let lies_in = |cells: &Plane, runs: &[Run]| {
            runs.iter().map(|run| run.center()).any(|(x, y)| cells[(x / CELL, y / CELL)] != 0)
        };
        // Larger type has runs of short letters too, but tall ones further along the line.
        let near_letters =
            cells_of(&|runs| (LEAST_CAPITAL..TALLEST_LETTER).contains(&height(runs))).dilated(2).widened(8);
        let is_tiny = |runs: &[Run]| height(runs) < LEAST_CAPITAL && !lies_in(&near_letters, runs);
        // Dots and dashes have one run to a row.
        let is_letter = |runs: &[Run]| runs.len() > height(runs) + 1 && height(runs) > 3;
        let mut words = cells_of(&|runs| is_letter(runs) && is_tiny(runs)).dilated(1);
        let mut crossings = words.map(|_| 0);
        for runs in blobs.iter().filter(|runs| is_letter(runs) && is_tiny(runs)) {
            let (x, y) = runs[0].center();
            crossings[(x / CELL, y / CELL)] += runs.len() - height(runs);
        }
        for cells in Blobs::find(&words).iter() {
            if cells.iter().flat_map(|run| run.of(&crossings)).sum::<usize>() < LEAST_CROSSINGS {
                paint(&mut words, cells, 0);
            }
        }
        // The rest of the line goes with them, so that no word is half in the mask.
        let line = words.dilated(1).widened(8);
        let is_chosen = |runs: &[Run]| height(runs) < LEAST_CAPITAL && lies_in(&line, runs) && is_tiny(runs);
        let letters = blobs.iter().filter(|runs| is_letter(runs));
        let share = letters.clone().filter(|runs| is_chosen(runs)).count() as f32 / letters.count().max(1) as f32;
        let runs = blobs.iter().filter(|runs| is_chosen(runs)).flatten().copied().collect();
        Self { cells: cells_of(&is_chosen).dilated(2), share, runs }
    }

    /// Takes them out of the mask.
    pub(super) fn unmask(&self, mask: &mut Plane) {
        paint(mask, &self.runs, 0);
    }
}
