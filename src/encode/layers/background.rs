//! What is left of a page without its ink.

use super::cells::{Grid, Layer, Sums};
use crate::encode::pixels::Plane;
use crate::raster::Image;

/// The range of brightness within a cell that is more than grain or show-through.
const DETAIL: u8 = 40;
/// The range of the paper's level within a cell that is more than uneven light.
const SHADING: u8 = 12;

/// The share of the page that lies well inside pictures, or anything else with detail outside the ink.
pub(in crate::encode) fn picture_share(smooth: &Plane, paper: &Plane, covered: &Plane) -> f32 {
    let side = (smooth.width.max(smooth.height) / 80).max(8);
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
    calm.values.iter().filter(|&&calm| calm == 0).count() as f32 / calm.values.len() as f32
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

/// The mean of the pixels that are not `covered`, in each cell.
pub(in crate::encode) fn reduce(image: &Image, covered: &Plane, grid: Grid) -> Layer {
    let mut sums = Sums::new(grid);
    for (y, row) in image.rows().enumerate() {
        sums.add_row(y, row.as_chunks().0, covered.row(y));
    }
    // Paper shows between the lines of dense hatching, so there the coder may not do as it likes.
    let empty = sums.empty_cells();
    let near_paper = empty.map(|empty| 1 - empty).dilated(2);
    sums.finish(&empty.zip(&near_paper, |empty, near_paper| empty & near_paper))
}
