//! Where a scan has marks.

use super::detail::Window;
use super::verdict::Fate;
use crate::encode::pixels::{Blobs, Plane, Run};

/// Marks with this share of the strongest's amplitude are plain to see, if they also have this many levels.
const PLAIN_SHARE: f32 = 0.28;
const PLAIN_LEAST: f32 = 1.4;
/// A paler mark has this many times the energy of the grain, and faint writing this many.
const OVER_GRAIN: f32 = 12.0;
const FAINT_OVER_GRAIN: f32 = 5.0;
/// Faint writing also has this many times the median energy of the bare paper.
const OVER_PAPER: f32 = 3.0;
/// The cells that a short word covers.
const WORD: usize = 60;
/// The least amplitude of a mark that differs from its ground in hue alone, and of faint writing that does.
const LEAST_HUE: f32 = 5.0;
const FAINTEST_HUE: f32 = 2.0;

/// What a window of the scan holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    /// Too weak to count by itself, but part of something as large as a word: pencil, or ink that has faded.
    Faint,
    /// It stands out from the grain, but may be a speck.
    Pale,
    Plain,
}

impl Mark {
    fn fate(self, window: Window) -> Fate {
        let Window { scan, fine_scan, fine_shared, .. } = window;
        // Type so small that its letters merge at the size of a stroke shows only in the finest detail.
        let is_blurred = |least: f32| fine_scan > (0.5 * scan).max(100.0) && fine_shared < least * fine_scan;
        let (is_lost, is_worn) = match self {
            Self::None => return Fate::Unmarked,
            // Much of a faint mark's detail is the paper's, which need not be kept.
            Self::Faint => (!window.keeps(0.25, 0.45), !window.keeps(0.5, 0.68)),
            Self::Pale => (false, !window.keeps(0.5, 0.68)),
            Self::Plain => {
                (!window.keeps(0.49, 0.73) || is_blurred(0.25), !window.keeps(0.6, 0.78) || is_blurred(0.35))
            }
        };
        match () {
            _ if is_lost => Fate::Lost,
            _ if is_worn => Fate::Worn,
            _ => Fate::Kept,
        }
    }
}

/// What has become of each mark. Faint writing is judged a word at a time, since its windows are mostly noise.
pub(super) fn fates(marks: &Plane<Mark>, windows: &Plane<Window>) -> Plane<Fate> {
    let mut fates = marks.zip(windows, Mark::fate);
    for runs in Blobs::find(&marks.map(|mark| mark == Mark::Faint)).iter() {
        let word = runs.iter().flat_map(|run| run.of(windows)).fold(Window::default(), |sum, &window| sum + window);
        runs.iter().for_each(|run| fates.row_mut(run.y())[run.columns()].fill(Mark::Faint.fate(word)));
    }
    fates
}

/// The least energy of a mark that nobody would overlook.
pub(super) fn plain_floor(energies: &Plane<f32>) -> f32 {
    (PLAIN_SHARE * PLAIN_SHARE * quantile(energies.values.iter(), 0.995)).max(PLAIN_LEAST * PLAIN_LEAST)
}

/// Pale marks count from `palest`, as a share of the page's strongest, and faint ones in the cells of `paper`.
/// A mark in a shadow is as plain as it would be in the full `light`.
pub(super) fn of_brightness(
    windows: &Plane<Window>,
    palest: f32,
    paper: Option<&Plane>,
    light: Option<&Plane<f32>>,
) -> Plane<Mark> {
    let energies = windows.map(|window| window.scan);
    let (plain, grain) = (plain_floor(&energies), local_grain(&energies));
    let pale = ((palest / PLAIN_SHARE).powi(2) * plain).max(OVER_GRAIN * quantile(energies.values.iter(), 0.3));
    let marks = Plane::from_fn(windows.width, windows.height, |x, y| {
        let Window { scan, fine_scan, .. } = windows[(x, y)];
        let light = light.map_or(1.0, |light| light[(x, y)]);
        // Pencil is sharp. What shows through from the other side is soft.
        let least = if fine_scan > 0.15 * scan { pale } else { 3.0 * pale };
        match () {
            _ if scan > (plain * light * light).max(PLAIN_LEAST * PLAIN_LEAST) => Mark::Plain,
            _ if scan > least.max(OVER_GRAIN * grain[(x, y)]) => Mark::Pale,
            _ => Mark::None,
        }
    });
    let floors = grain.map(|grain| (FAINT_OVER_GRAIN * grain).max(plain / 100.0).max(0.8));
    with_faint_writing(marks, &energies, &floors, paper)
}

/// Marks that show in a hue better than in the `brightness`, which is the energy there.
pub(super) fn of_hue(windows: &Plane<Window>, brightness: &Plane<f32>, paper: Option<&Plane>) -> Plane<Mark> {
    let energies = windows.map(|window| window.scan);
    let grain = local_grain(&energies);
    let floors = grain.zip(brightness, |grain, luma| (OVER_GRAIN * grain).max(luma).max(LEAST_HUE * LEAST_HUE));
    let marks = energies.zip(&floors, |energy, floor| match () {
        _ if energy > 2.0 * floor => Mark::Plain,
        _ if energy > floor => Mark::Pale,
        _ => Mark::None,
    });
    let floors =
        grain.zip(brightness, |grain, luma| (OVER_GRAIN * grain).max(luma / 4.0).max(FAINTEST_HUE * FAINTEST_HUE));
    with_faint_writing(marks, &energies, &floors, paper)
}

fn with_faint_writing(
    mut marks: Plane<Mark>,
    energies: &Plane<f32>,
    floors: &Plane<f32>,
    paper: Option<&Plane>,
) -> Plane<Mark> {
    let Some(paper) = paper else { return marks };
    // The windows around a plain mark have some of its energy.
    let free = paper.zip(&marks.map(|mark| u8::from(mark == Mark::Plain)).dilated(2), u8::saturating_sub);
    let bare = energies.values.iter().zip(&free.values).filter(|(_, free)| **free != 0);
    let least = OVER_PAPER * quantile(bare.map(|(energy, _)| energy), 0.5);
    let candidates = Plane::from_fn(free.width, free.height, |x, y| {
        free[(x, y)] != 0 && energies[(x, y)] > floors[(x, y)].max(least)
    });
    for runs in Blobs::find(&candidates).iter() {
        let (cells, bounds) = (runs.iter().map(|run| run.columns().len()).sum::<usize>(), Run::bounds(runs));
        // The edge of the sheet runs down much of the page.
        let is_edge = 4 * bounds.height() as usize > marks.height && bounds.height() > 12 * bounds.width();
        if cells >= WORD && !is_edge {
            runs.iter().for_each(|run| marks.row_mut(run.y())[run.columns()].fill(Mark::Faint));
        }
    }
    marks
}

/// 0 if there are none.
fn quantile<'a>(energies: impl Iterator<Item = &'a f32>, share: f32) -> f32 {
    let mut sample: Vec<f32> = energies.step_by(3).copied().collect();
    let Some(last) = sample.len().checked_sub(1) else { return 0.0 };
    *sample.select_nth_unstable_by((f64::from(share) * last as f64) as usize, f32::total_cmp).1
}

/// The energy of the calmest place near each cell. Cloth and the like are faint marks all over, while writing has
/// calm paper beside it.
fn local_grain(energies: &Plane<f32>) -> Plane<f32> {
    let calmest = |squares: Plane<f32>| squares.filter(|a, b, c| a.min(b).min(c));
    let (width, height) = (energies.width, energies.height);
    let sums = energies.cells(4, |a, b| a + b);
    let cells = |square: usize, length: usize| (length - 4 * square).min(4);
    let means =
        Plane::from_fn(sums.width, sums.height, |x, y| sums[(x, y)] / (cells(x, width) * cells(y, height)) as f32);
    let squares = calmest(calmest(means));
    Plane::from_fn(width, height, |x, y| squares[(x / 4, y / 4)])
}
