//! How far the marks of a plane lie below its paper.

use super::quantile;
use crate::encode::pixels::{CELL, Plane};

pub(super) struct Depths {
    /// The level of the paper in each cell.
    pub(super) paper: Plane,
    /// The depth of the ink nearest to each cell; 0 outside the zone.
    pub(super) peaks: Plane,
    /// The usual width of a stroke.
    pub(super) stroke: usize,
}

impl Depths {
    /// `is_in_zone` is asked about cells.
    pub(super) fn of(smooth: &Plane, widest: usize, is_in_zone: impl Fn(usize, usize) -> bool) -> Self {
        // Unlike the ground, a closing does not sink where a letter touches a stain.
        let radius = widest.div_ceil(2 * CELL);
        let paper = smooth.cells(CELL, u8::max).dilated(radius).map(|level| !level).dilated(radius).map(|level| !level);
        let depths = paper.zip(&smooth.cells(CELL, u8::min), u8::saturating_sub);
        let zone = Plane::from_fn(paper.width, paper.height, |x, y| u8::from(is_in_zone(x, y)));
        let in_zone = |cells: Plane| cells.zip(&zone, |depth, inside| depth * inside);
        let stroke = stroke_width(smooth, &paper, &in_zone(depths.dilated(2)));
        Self { peaks: in_zone(depths.dilated(stroke.div_ceil(CELL)).blurred(1)), paper, stroke }
    }
}

/// The median length of the runs of strong contrast, on a sample of the rows.
fn stroke_width(smooth: &Plane, paper: &Plane, peaks: &Plane) -> usize {
    const WIDEST: usize = 24;
    const FAINTEST: u8 = 20;
    let mut weights = [0u64; WIDEST + 1];
    for y in (0..smooth.height).step_by(CELL + 1) {
        let (paper, peaks, mut length) = (paper.row(y / CELL), peaks.row(y / CELL), 0);
        for (x, &level) in smooth.row(y).iter().enumerate() {
            let peak = peaks[x / CELL];
            if paper[x / CELL].saturating_sub(level) > peak / 2 && peak >= FAINTEST {
                length += 1;
            } else if length > 0 {
                weights[WIDEST.min(length)] += u64::from(peak).pow(3);
                length = 0;
            }
        }
    }
    quantile(weights, 0.5).max(1)
}
