//! Settles the last pixel of the ink's outline.
//!
//! Edges are found on a blurred page, where narrow gaps fill and hairlines fade. Both are told by their flanks:
//! a gap is lighter than what lies on two opposite sides of it, and a hairline darker.

use super::depth::Depths;
use super::edges::{self, EDGE, WEAK};
use crate::encode::pixels::{CELL, Plane};

/// How far to either side a pixel's flanks lie.
const REACH: usize = 2;

/// Opens the gaps in `ink`, and adds the hairlines that start from it and the dots beside it. `is_dark` says
/// whether `plane` is the page's brightness.
pub(super) fn refine(ink: &mut Plane, plane: &Plane, smooth: &Plane, depths: &Depths, grain: f32, is_dark: bool) {
    let (width, height, peaks) = (plane.width, plane.height, &depths.peaks);
    if width <= 2 * REACH {
        return;
    }
    // Dense print is drawn at its true weight. A lone stroke of the pen keeps its soft edge too.
    let inked = ink.cells(CELL, |a, b| a + b);
    let density = inked.cells(2, |a, b| a + b).map(|count| count.saturating_mul(4)).blurred(8);
    let least = Plane::from_fn(peaks.width, peaks.height, |x, y| {
        let density = f32::from(density[(x / 2, y / 2)]) / 256.0;
        let share = match depths.stroke {
            // Lettering would be dulled by what it took of the picture behind it.
            _ if !is_dark => 0.55,
            ..=3 => (1.5 * density + 0.08).clamp(0.2, 0.44),
            _ => (density + 0.08).clamp(0.2, 0.38),
        };
        (share * f32::from(peaks[(x, y)])) as u8
    });
    // A dot is about half as deep as the letters beside it.
    let beside = inked.zip(peaks, |inked, peak| if inked > 0 { peak } else { 0 }).dilated(2);
    let dots =
        beside.zip(peaks, |beside, own| if beside == 0 { u8::MAX } else { (0.45 * f32::from(beside.max(own))) as u8 });
    let (sharpening, mut flanks) = (if depths.stroke <= 3 { 1 } else { 0 }, Flanks::new(width));
    ink.update_by_cells([&depths.paper, peaks, &least, &dots], |y, row, [paper, peaks, least, dots]| {
        if y == 0 || y + 1 == height || peaks.iter().fold(0, |any, peak| any | peak) == 0 {
            return row.fill(0);
        }
        flanks.find(smooth, y);
        let rows = [plane.row(y), smooth.row(y), paper, peaks, least, dots, &flanks.dark, &flanks.light]
            .map(|row| &row[..width]);
        for (x, pixel) in row[..width].iter_mut().enumerate() {
            let at = |row: usize| i16::from(rows[row][x]);
            let (raw, own, paper, peak, least, dot) = (at(0), at(1), at(2), at(3), at(4), at(5));
            let (ridge, valley) = ((raw - at(6)).max(0), at(7) - raw.max(own));
            let depth = paper - own + sharpening * (own - raw);
            let stays = (*pixel != 0) & (depth - 2 * ridge > least);
            let is_hairline = (valley > (peak / 12).max(grain as i16)) & (depth + valley > peak / 2) & (peak > 0);
            let is_dot = is_hairline & (depth > dot) & (6 * valley > peak);
            *pixel = if stays | is_dot { EDGE } else { u8::from(is_hairline) * WEAK };
        }
    });
    edges::follow_chains(ink);
    ink.values.iter_mut().for_each(|state| *state = u8::from(*state == EDGE));
    even_out(ink, smooth, depths);
}

/// Takes off bumps and fills in notches of a single pixel, unless the scan speaks for them. They are noise, which looks
/// jagged and costs a tenth of the mask's bytes.
fn even_out(ink: &mut Plane, smooth: &Plane, depths: &Depths) {
    let (inner, height, old) = (ink.width - 2, ink.height, ink.clone());
    ink.update_by_cells([&depths.paper, &depths.peaks], |y, row, [paper, peaks]| {
        if y == 0 || y + 1 == height {
            return;
        }
        let [up, own, down] = [y - 1, y, y + 1].map(|y| [0, 1, 2].map(|shift| &old.row(y)[shift..][..inner]));
        let [levels, paper, peaks] = [smooth.row(y), paper, peaks].map(|row| &row[1..][..inner]);
        for (x, pixel) in row[1..][..inner].iter_mut().enumerate() {
            let (above, below) = (up[0][x] + up[1][x] + up[2][x], down[0][x] + down[1][x] + down[2][x]);
            let (left, right) = (up[0][x] + own[0][x] + down[0][x], up[2][x] + own[2][x] + down[2][x]);
            // Three like neighbours along one side, and no others.
            let around = above + below + own[0][x] + own[2][x];
            let is_bump = (around == 3) & (above.max(below).max(left).max(right) == 3);
            let is_notch = (around == 5) & (above.min(below).min(left).min(right) == 0);
            let is_deep = 16 * u16::from(paper[x].saturating_sub(levels[x])) > 7 * u16::from(peaks[x]);
            *pixel = *pixel & u8::from(!is_bump | is_deep) | u8::from(is_notch & is_deep);
        }
    });
}

/// For each pixel of a row, the lightest and the darkest level that it has on two opposite sides.
struct Flanks {
    light: Vec<u8>,
    dark: Vec<u8>,
}

impl Flanks {
    fn new(width: usize) -> Self {
        Self { light: vec![0; width], dark: vec![0; width] }
    }

    fn find(&mut self, page: &Plane, y: usize) {
        self.light.fill(0);
        self.dark.fill(u8::MAX);
        let (above, own, below) =
            (page.row(y.saturating_sub(REACH)), page.row(y), page.row((y + REACH).min(page.height - 1)));
        let (span, inner) = (2 * REACH, page.width - 2 * REACH);
        for (one, other) in
            [(own, &own[span..]), (&above[REACH..], &below[REACH..]), (above, &below[span..]), (&above[span..], below)]
        {
            let (light, dark) = (&mut self.light[REACH..][..inner], &mut self.dark[REACH..][..inner]);
            let (one, other) = (&one[..inner], &other[..inner]);
            for x in 0..inner {
                (light[x], dark[x]) = (one[x].min(other[x]).max(light[x]), one[x].max(other[x]).min(dark[x]));
            }
        }
    }
}
