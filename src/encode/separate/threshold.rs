//! Marks each pixel that is nearer to the ink around it than to the paper.

use crate::encode::pixels::Plane;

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

impl Marks {
    /// How far a scanner blurs such strokes into the paper.
    pub(super) fn halo_reach(&self) -> usize {
        ((self.stroke + 1) / 3).max(1)
    }
}

pub(super) fn mark(luma: &Plane, smooth: &Plane, paper: &Plane) -> Marks {
    // Half smoothed, so that neither noise nor the fading of thin strokes sets the level.
    let contrast = luma.zip(smooth, u8::midpoint).zip(paper, u8::abs_diff);
    let peaks = contrast.cells(CELL, u8::max);
    let stroke = stroke_width(&contrast, &peaks.dilated(2));
    let thresholds = thresholds(&peaks, stroke);

    // Where strokes are wide, ragged edges are noise and cost bytes.
    let fine = if stroke >= 4 { smooth } else { luma };
    Marks { kinds: compare(fine, paper, &thresholds), stroke }
}

/// Compares a sharpened page with the thresholds. That saves narrow gaps, but a hairline between two
/// stems, such as the bar of an e, needs more: it gains by how much it stands out to either side.
fn compare(page: &Plane, paper: &Plane, thresholds: &Plane) -> Plane {
    let blurred = page.blurred(2);
    let width = page.width;
    let mut kinds = Plane::filled(width, page.height, PAPER);
    let (mut limits, mut flanks) = (vec![0; width], Flanks::new(width));
    for y in 0..page.height {
        if y % CELL == 0 {
            thresholds.expanded_row(CELL, y / CELL, &mut limits);
        }
        flanks.find(page, y);
        let rows =
            [page.row(y), blurred.row(y), paper.row(y), &limits, &flanks.light, &flanks.dark].map(|row| &row[..width]);
        for (x, kind) in kinds.row_mut(y)[..width].iter_mut().enumerate() {
            let at = |row: usize| i16::from(rows[row][x]);
            let (own, blurred, paper, limit, light_flanks, dark_flanks) = (at(0), at(1), at(2), at(3), at(4), at(5));
            let depth = paper - own;
            let sharpened = depth + blurred - own;
            // What is not halfway there by itself is noise, or the overshoot of sharpening.
            let dark = (sharpened + (light_flanks - own) / 2).min(2 * depth) > limit;
            let light = (sharpened - (own - dark_flanks) / 2).max(2 * depth) < -limit;
            *kind = u8::from(dark) * DARK + u8::from(light) * LIGHT;
        }
    }
    kinds
}

/// For each pixel of a row, the lightest and the darkest level that it has on two opposite sides.
/// Neither is on the wrong side of its own.
struct Flanks {
    light: Vec<u8>,
    dark: Vec<u8>,
}

impl Flanks {
    const REACH: usize = 2;

    fn new(width: usize) -> Self {
        Self { light: vec![0; width], dark: vec![0; width] }
    }

    fn find(&mut self, page: &Plane, y: usize) {
        let own = page.row(y);
        self.light.copy_from_slice(own);
        self.dark.copy_from_slice(own);
        let (above, below) =
            (page.row(y.saturating_sub(Self::REACH)), page.row((y + Self::REACH).min(page.height - 1)));
        let span = 2 * Self::REACH;
        if page.width <= span {
            return;
        }
        let pairs = [
            (own, &own[span..]),
            (&above[Self::REACH..], &below[Self::REACH..]),
            (above, &below[span..]),
            (&above[span..], below),
        ];
        for (one, other) in pairs {
            let flanks = self.light[Self::REACH..].iter_mut().zip(&mut self.dark[Self::REACH..]);
            for ((light, dark), (&one, &other)) in flanks.zip(one.iter().zip(other)) {
                (*light, *dark) = (one.min(other).max(*light), one.max(other).min(*dark));
            }
        }
    }
}

/// About half the contrast of the nearest ink, and never far below that of the text around, which
/// keeps out what shows through from the other side.
fn thresholds(peaks: &Plane, stroke: usize) -> Plane {
    let near = peaks.dilated(stroke.div_ceil(CELL)).blurred(1);
    let far = peaks.dilated(2 * stroke).blurred(2);
    near.zip(&far, |near, far| (near / 2).max(far / 3).max(FAINTEST))
}

/// The median length of the runs of strong contrast, on a sample of the rows.
fn stroke_width(contrast: &Plane, peaks: &Plane) -> usize {
    const WIDEST: usize = 24;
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
