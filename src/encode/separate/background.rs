//! What is left of a page without its ink.

use super::layer::{Grid, Layer, Sums};
use super::plane::Plane;
use crate::raster::Image;

/// The share of the page that pictures, or anything else with detail, take outside the ink.
pub(super) fn picture_share(smooth: &Plane, covered: &Plane) -> f32 {
    let side = (smooth.width.max(smooth.height) / 128).max(8);
    // Blurred ink reaches further than its halo.
    let covered = covered.dilated(2);
    let lightest = smooth.zip(&covered, |value, covered| if covered == 0 { value } else { 0 }).cells(side, u8::max);
    let darkest = smooth.zip(&covered, |value, covered| if covered == 0 { value } else { 255 }).cells(side, u8::min);
    let range = 32;
    let busy =
        lightest.zip(&darkest, |lightest, darkest| if lightest.saturating_sub(darkest) > range { 255 } else { 0 });
    // The edges of the sheet are busy too, but only along lines.
    let areas = busy.blurred(6);
    areas.values.iter().filter(|&&density| density > 170).count() as f32 / areas.values.len() as f32
}

/// The mean of the pixels that are not `covered`, in each cell.
pub(super) fn reduce(image: &Image, covered: &Plane, grid: Grid) -> Layer {
    let mut sums = Sums::new(grid);
    for (y, row) in image.rows().enumerate() {
        sums.add_row(y, row.as_chunks().0, covered.row(y));
    }
    sums.finish((grid.reduction.pow(2) as f32 * 0.5).max(1.0))
}
