//! Reads a coded page against its scan.
//!
//! A page's mean error hides an erased word, so every small window is judged by itself. It has marks if the
//! scan's stroke-sized `detail` there stands out from the grain and is a fair share of the page's strongest.
//! They suffer if the detail of the page's drawing is faint or unlike them.

mod detail;
mod verdict;

use self::detail::Window;
pub(super) use self::verdict::{Fate, Verdict};
use super::layers::drawing::Drawing;
use super::pixels::{Channel, Plane};
use crate::raster::Image;

/// Marks with this share of the strongest's amplitude are plain to see, if they also have this many levels.
const PLAIN_SHARE: f32 = 0.28;
const PLAIN_LEAST: f32 = 1.4;

/// A faint mark has this many times the energy of the grain.
const OVER_GRAIN: f32 = 12.0;
/// The least amplitude of a mark that differs from its ground in hue alone.
const FAINTEST_HUE: f32 = 5.0;

pub(super) struct Proof<'a> {
    /// Grey or RGB.
    pub(super) scan: &'a Image,
    /// Whether there may be marks that differ from their ground in hue alone.
    has_hues: bool,
    /// The weakest marks that count, as a share of the page's strongest.
    faintest: f32,
}

/// The least energy of a mark that is sharp, of one that is not, and of one that nobody would overlook.
#[derive(Clone, Copy)]
struct Floors {
    sharp: f32,
    soft: f32,
    plain: f32,
}

impl<'a> Proof<'a> {
    /// The higher the quality, the fainter the marks that count. Plain ones always do.
    pub(super) fn new(scan: &'a Image, has_hues: bool, quality: u8) -> Self {
        Self { scan, has_hues, faintest: 0.525 - 0.005 * f32::from(quality) }
    }

    pub(super) fn read(&self, drawing: Drawing<'_>) -> Verdict {
        let compare = |channel| self.compare(&drawing.draw(self.scan.size(), channel), channel);
        let luma = compare(Channel::Luma);
        let (floors, brightness, grain) = (self.floors(&luma), luma.map(|window| window.scan), local_grain(&luma));
        let mut fates = Plane::from_fn(luma.width, luma.height, |x, y| {
            let least = (OVER_GRAIN * grain[(x / 4, y / 4)]).min(floors.plain);
            fate(luma[(x, y)], Floors { sharp: floors.sharp.max(least), soft: floors.soft.max(least), ..floors })
        });
        drop(luma);
        for hue in [Channel::Red, Channel::Blue].into_iter().filter(|_| self.has_hues).map(compare) {
            let grain = local_grain(&hue);
            fates = Plane::from_fn(hue.width, hue.height, |x, y| {
                let least = brightness[(x, y)].max(OVER_GRAIN * grain[(x / 4, y / 4)]).max(FAINTEST_HUE * FAINTEST_HUE);
                let floors = Floors { sharp: least, soft: least, plain: 2.0 * least };
                fate(Window { fine_scan: 0.0, ..hue[(x, y)] }, floors).max(fates[(x, y)])
            });
        }
        Verdict(fates)
    }

    /// Reads a page that is black where the plane is 1. It is not expected to look like the scan in its details.
    pub(super) fn read_bitonal(&self, black: &Plane) -> Verdict {
        let windows = self.compare(&black.map(|black| black.wrapping_sub(1)), Channel::Luma);
        let plain = self.floors(&windows).plain;
        Verdict(windows.map(|window| match () {
            _ if window.scan <= plain => Fate::Unmarked,
            _ if window.keeps(0.45, 0.6) => Fate::Kept,
            _ => Fate::Lost,
        }))
    }

    fn compare(&self, copy: &Plane, channel: Channel) -> Plane<Window> {
        let scan = |y: usize, row: &mut [u8]| channel.of_row(self.scan, y, row);
        detail::compare(copy.width, copy.height, &scan, &|y, row| row.copy_from_slice(copy.row(y)))
    }

    fn floors(&self, windows: &Plane<Window>) -> Floors {
        let mut energies: Vec<f32> = windows.values.iter().step_by(3).map(|window| window.scan).collect();
        let mut quantile = |share: f32| {
            let rank = ((energies.len() - 1) as f32 * share) as usize;
            *energies.select_nth_unstable_by(rank, f32::total_cmp).1
        };
        let (grain, strongest) = (quantile(0.3), quantile(0.995));
        let plain = (PLAIN_SHARE * PLAIN_SHARE * strongest).max(PLAIN_LEAST * PLAIN_LEAST);
        let sharp = (self.faintest * self.faintest * strongest).max(OVER_GRAIN * grain).max(1.0).min(plain);
        // Pencil is faint but sharp. What shows through from the other side is soft.
        Floors { sharp, soft: (3.0 * sharp).min(plain), plain }
    }
}

/// The energy of the calmest place near each square of four cells by four. Cloth and the like are faint marks all
/// over, while writing has calm paper beside it.
fn local_grain(windows: &Plane<Window>) -> Plane<f32> {
    let calmest = |squares: Plane<f32>| squares.filter(|a, b, c| a.min(b).min(c));
    calmest(calmest(windows.map(|window| window.scan / 16.0).cells(4, |a, b| a + b)))
}

fn fate(window: Window, floors: Floors) -> Fate {
    let Window { scan, fine_scan, fine_shared, .. } = window;
    // Type so small that its letters merge at the size of a stroke shows only in the finest detail.
    let is_blurred = |least: f32| fine_scan > (0.5 * scan).max(25.0) && fine_shared < least * fine_scan;
    let is_plain = scan > floors.plain;
    match () {
        _ if scan <= if fine_scan > 0.15 * scan { floors.sharp } else { floors.soft } => Fate::Unmarked,
        _ if is_plain && (!window.keeps(0.48, 0.72) || is_blurred(0.25)) => Fate::Lost,
        _ if !window.keeps(0.6, 0.78) || is_plain && is_blurred(0.35) => Fate::Worn,
        _ => Fate::Kept,
    }
}
