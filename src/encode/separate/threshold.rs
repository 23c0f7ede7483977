//! Marks each pixel that is nearer to the ink around it than to the paper.

use super::plane::Plane;

pub(super) const PAPER: u8 = 0;
pub(super) const DARK: u8 = 1;
pub(super) const LIGHT: u8 = 2;

/// The side of the cells that thresholds are kept for.
const CELL: usize = 4;
/// The least difference from the paper that is ever marked.
const FAINTEST: u8 = 10;

/// What could be ink, before anything is known of its shape.
pub(super) struct Marks {
    /// [`PAPER`], [`DARK`] or [`LIGHT`].
    pub(super) kinds: Plane,
    /// The usual width of a stroke in pixels, which stands in for the scan's true resolution.
    pub(super) stroke: usize,
}

pub(super) fn mark(luma: &Plane, smooth: &Plane, paper: &Plane) -> Marks {
    // Half smoothed, so that neither noise nor the fading of thin strokes sets the level.
    let contrast = luma.zip(smooth, u8::midpoint).zip(paper, u8::abs_diff);
    let peaks = contrast.cells(CELL, u8::max);
    let stroke = stroke_width(&contrast, &peaks.dilated(2));
    let thresholds = thresholds(&peaks, stroke);

    // Sharpening saves hairlines and narrow gaps. Where strokes are wide, it starts from the
    // smoothed page, since ragged edges are noise and cost bytes.
    let fine = if stroke >= 4 { smooth } else { luma };
    let coarse = fine.blurred(if stroke >= 4 { 3 } else { 2 });
    let gain = 4;
    let mut kinds = contrast;
    let mut limits = vec![0; luma.width];
    for y in 0..luma.height {
        if y % CELL == 0 {
            thresholds.expanded_row(CELL, y, &mut limits);
        }
        let inputs = fine.row(y).iter().zip(coarse.row(y)).zip(paper.row(y)).zip(&limits);
        for (kind, (((&fine, &coarse), &paper), &limit)) in kinds.row_mut(y).iter_mut().zip(inputs) {
            let [fine, coarse, paper, limit] = [fine, coarse, paper, limit].map(i16::from);
            let depth = paper - fine;
            let sharpened = depth + ((coarse - fine) * gain >> 2);
            // The overshoot of sharpening is not ink of the other kind.
            let dark = sharpened.min(2 * depth) > limit;
            let light = sharpened.max(2 * depth) < -limit;
            *kind = u8::from(dark) * DARK + u8::from(light) * LIGHT;
        }
    }
    Marks { kinds, stroke }
}

/// About half the contrast of the nearest ink, and never far below that of the text around, which
/// keeps out what shows through from the other side.
fn thresholds(peaks: &Plane, stroke: usize) -> Plane {
    let near = peaks.dilated(stroke.div_ceil(CELL)).blurred(1);
    let far = peaks.dilated(2 * stroke).blurred(2);
    let (a, b) = (0.52, 0.33);
    near.zip(&far, |near, far| ((f32::from(near) * a).max(f32::from(far) * b) as u8).max(FAINTEST))
}

/// The median length of the runs of strong contrast, on a sample of the rows.
fn stroke_width(contrast: &Plane, peaks: &Plane) -> usize {
    const WIDEST: usize = 12;
    let mut weights = [0u64; WIDEST + 1];
    for y in (0..contrast.height).step_by(CELL + 1) {
        let (peaks, mut length) = (peaks.row(y / CELL), 0);
        for (x, &value) in contrast.row(y).iter().enumerate() {
            let peak = peaks[x / CELL];
            if value > peak / 2 && peak >= 3 * FAINTEST {
                length += 1;
            } else if length > 0 {
                weights[WIDEST.min(length)] += u64::from(peak).pow(2);
                length = 0;
            }
        }
    }
    super::median(weights).max(1)
}
