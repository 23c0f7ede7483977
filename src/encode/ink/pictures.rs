//! Where a page has pictures.

use super::quantile;
use crate::encode::pixels::{CELL, Plane};

/// The range of brightness within a cell that is more than grain or show-through.
const DETAIL: u8 = 40;
/// The range of the paper's level within a cell that is more than uneven light.
const SHADING: u8 = 12;

/// Pictures, and anything else with detail outside the ink.
pub(in crate::encode) struct Pictures {
    /// 1 for each cell in them.
    pub(in crate::encode) cells: Plane,
    /// The share of the page that lies well inside them.
    pub(in crate::encode) share: f32,
    /// Whether they run from dark to light, as stains and show-through do not.
    pub(in crate::encode) are_deep: bool,
}

impl Pictures {
    /// From 0 for bare paper behind the ink, to 1 if there are surely pictures.
    pub(in crate::encode) fn certainty(&self) -> f32 {
        ((self.share - 0.005) / 0.02).clamp(0.0, 1.0)
    }

    /// The planes have half the resolution.
    pub(super) fn find(smooth: &Plane, paper: &Plane, covered: &Plane) -> Self {
        let side = (smooth.width.max(smooth.height) / 80).max(4);
        let ranges = |plane: &Plane| {
            let [lightest, darkest] =
                [0, u8::MAX].map(|neutral| plane.zip(covered, |value, ink| if ink == 0 { value } else { neutral }));
            lightest.cells(side, u8::max).zip(&darkest.cells(side, u8::min), u8::saturating_sub)
        };
        // Levelling has removed grain and show-through, so in `paper` the soft shading of a portrait counts too.
        let mut busy = ranges(smooth).zip(&ranges(paper), |detail, shading| (detail > DETAIL, shading > SHADING)).zip(
            &covered.cells(side, u8::max),
            |(has_detail, has_shading), ink| {
                // Next to ink, the level is that of its halo.
                if has_detail || has_shading && ink == 0 { 255 } else { 0 }
            },
        );
        erase_sheet_edges(&mut busy);
        let calm = busy.blurred(3).map(|density| u8::from(density < 140)).dilated(1);
        let share = calm.values.iter().filter(|&&calm| calm == 0).count() as f32 / calm.values.len() as f32;
        let depth = |plane: &Plane, is_bare: &dyn Fn(usize, usize) -> bool| {
            let mut levels = [0; 256];
            for (x, y) in (0..plane.height).step_by(4).flat_map(|y| (0..plane.width).step_by(4).map(move |x| (x, y))) {
                levels[usize::from(plane[(x, y)])] += u64::from(calm[(x / side, y / side)] == 0 && is_bare(x, y));
            }
            quantile(levels, 0.9) - quantile(levels, 0.1)
        };
        let are_deep = depth(paper, &|_, _| true) > 36 || depth(smooth, &|x, y| covered[(x, y)] == 0) > 80;
        let (inside, step) = (calm.map(|calm| 1 - calm).dilated(3), CELL / 2);
        let cell = |x: usize, y: usize| inside[(x * step / side, y * step / side)];
        Self { cells: Plane::from_fn(smooth.width.div_ceil(step), smooth.height.div_ceil(step), cell), share, are_deep }
    }
}

/// The edges of the sheet, and of the book under it, are busy along most of a row or column near the border.
fn erase_sheet_edges(busy: &mut Plane) {
    let edges = |length: usize, across: usize, cell: &dyn Fn(usize, usize) -> u8| -> Vec<bool> {
        let is_busy = |line| 5 * (0..across).filter(|&at| cell(line, at) != 0).count() > 3 * across;
        (0..length)
            .map(|line| (line, line.min(length - 1 - line)))
            .map(|(line, margin)| margin < 2 || margin < length / 4 && is_busy(line))
            .collect()
    };
    let columns = edges(busy.width, busy.height, &|x, y| busy[(x, y)]);
    let rows = edges(busy.height, busy.width, &|y, x| busy[(x, y)]);
    for (y, is_edge_row) in rows.into_iter().enumerate() {
        busy.row_mut(y)
            .iter_mut()
            .zip(&columns)
            .filter(|&(_, &is_edge)| is_edge || is_edge_row)
            .for_each(|(cell, _)| *cell = 0);
    }
}
