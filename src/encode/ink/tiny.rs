//! Words too small for a mask on a page of larger type, such as the labels of a map.

use super::paint;
use crate::encode::pixels::{Blobs, CELL, Plane, Run};

/// The height of the tallest letters that black and white would garble.
pub(super) const TINY: usize = 8;

/// Takes them out of the mask. Gives 1 for each cell near them.
pub(super) fn unmask(mask: &mut Plane) -> Plane {
    const TALLEST_LETTER: usize = 8 * TINY;
    const SHORTEST_WORD: u32 = 6;
    let blobs = Blobs::find(mask);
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
    let near_letters = cells_of(&|runs| (TINY + 2..TALLEST_LETTER).contains(&height(runs))).dilated(3);
    // Dots and dashes have one run to a row.
    let is_tiny = |runs: &[Run]| height(runs) < TINY + 2 && !lies_in(&near_letters, runs);
    let mut words = cells_of(&|runs| runs.len() > height(runs) + 1 && height(runs) > 3 && is_tiny(runs)).dilated(1);
    for cells in Blobs::find(&words).iter().filter(|cells| Run::bounds(cells).width() < SHORTEST_WORD) {
        paint(&mut words, cells, 0);
    }
    let words = words.dilated(1);
    blobs.iter().filter(|runs| is_tiny(runs) && lies_in(&words, runs)).for_each(|runs| paint(mask, runs, 0));
    words
}
