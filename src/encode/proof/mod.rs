//! Reads a coded page against its scan.
//!
//! A page's mean error hides an erased word, so every small window is judged by itself. It has `marks` if the
//! scan's stroke-sized `detail` there stands out from the grain. They suffer if the detail of the page's drawing is
//! faint or unlike them.

mod detail;
mod marks;
mod verdict;

use std::cell::OnceCell;

use self::detail::Window;
use self::marks::Mark;
pub(super) use self::verdict::{Fate, Verdict};
use super::layers::drawing::Drawing;
use super::pixels::{Channel, Plane};
use crate::raster::Image;

pub(super) struct Proof<'a> {
    /// Grey or RGB.
    pub(super) scan: &'a Image,
    /// Whether there may be marks that differ from their ground in hue alone.
    has_hues: bool,
    /// The weakest marks that count by themselves, as a share of the page's strongest.
    palest: f32,
    /// 1 for each cell in which to look for faint writing.
    paper: Option<Plane>,
    /// The share of the page's light that reaches each cell.
    light: Option<Plane<f32>>,
    /// What the first reading has found in the scan.
    found: OnceCell<Found>,
}

struct Found {
    /// The brightness first, and then each hue that has marks.
    marks: Vec<(Channel, Plane<Mark>)>,
    /// The greatest value stands for no mark.
    strengths: Plane,
    /// How many cells have plain marks.
    plain: usize,
}

impl<'a> Proof<'a> {
    /// The higher the quality, the paler the specks that count. Plain marks always do.
    pub(super) fn new(scan: &'a Image, has_hues: bool, quality: u8) -> Self {
        Self {
            scan,
            has_hues,
            palest: 0.525 - 0.005 * f32::from(quality),
            paper: None,
            light: None,
            found: OnceCell::new(),
        }
    }

    /// Counts faint writing too, in the cells that are 1 in `paper`, and weighs marks by the `light` that they have.
    pub(super) fn on_paper(self, paper: Plane, light: Plane<f32>) -> Self {
        Self { paper: Some(paper), light: Some(light), ..self }
    }

    pub(super) fn read(&self, drawing: Drawing<'_>) -> Verdict {
        let compare = |channel| self.compare(&drawing.draw(self.scan.size(), channel), channel);
        let luma = compare(Channel::Luma);
        let found = self.found.get_or_init(|| self.find(&luma));
        let mut fates = marks::fates(&found.marks[0].1, &luma);
        drop(luma);
        for (channel, marks) in &found.marks[1..] {
            let mut windows = compare(*channel);
            // The eye sees no fine detail in a hue.
            windows.values.iter_mut().for_each(|window| window.fine_scan = 0.0);
            fates = fates.zip(&marks::fates(marks, &windows), Fate::max);
        }
        Verdict { fates, marks: found.plain }
    }

    /// The binary logarithm of the energy of a cell's weakest mark, if a reading has found one.
    pub(super) fn strength(&self, x: usize, y: usize) -> Option<u8> {
        self.found.get().map(|found| found.strengths[(x, y)]).filter(|&strength| strength != u8::MAX)
    }

    /// Reads a page that is black where the plane is 1. It is not expected to look like the scan in its details.
    pub(super) fn read_bitonal(&self, black: &Plane) -> Verdict {
        let windows = self.compare(&black.map(|black| black.wrapping_sub(1)), Channel::Luma);
        let plain = marks::plain_floor(&windows.map(|window| window.scan));
        let fates = windows.map(|window| match () {
            _ if window.scan <= plain => Fate::Unmarked,
            _ if window.keeps(0.45, 0.6) => Fate::Kept,
            _ => Fate::Lost,
        });
        Verdict { marks: fates.values.iter().filter(|&&fate| fate != Fate::Unmarked).count(), fates }
    }

    fn find(&self, luma: &Plane<Window>) -> Found {
        let strength =
            |mark: Mark, energy: f32| if mark == Mark::None { u8::MAX } else { (energy as u32).max(1).ilog2() as u8 };
        let count =
            |marks: &Plane<Mark>, kinds: &[Mark]| marks.values.iter().filter(|mark| kinds.contains(mark)).count();
        let (brightness, paper) = (luma.map(|window| window.scan), self.paper.as_ref());
        let marks = marks::of_brightness(luma, self.palest, paper, self.light.as_ref());
        let plain = count(&marks, &[Mark::Plain]);
        let mut found =
            Found { plain, strengths: marks.zip(&brightness, strength), marks: vec![(Channel::Luma, marks)] };
        for channel in [Channel::Red, Channel::Blue].into_iter().filter(|_| self.has_hues) {
            let windows = self.compare(&channel.of_image(self.scan), channel);
            let marks = marks::of_hue(&windows, &brightness, paper);
            if count(&marks, &[Mark::Faint, Mark::Plain]) > verdict::SPECK {
                found.plain += count(&marks, &[Mark::Plain]);
                // The coder makes light of hues.
                let strengths = marks.zip(&windows, |mark, window| strength(mark, window.scan / 4.0));
                found.strengths = found.strengths.zip(&strengths, u8::min);
                found.marks.push((channel, marks));
            }
        }
        found
    }

    fn compare(&self, copy: &Plane, channel: Channel) -> Plane<Window> {
        let scan = |y: usize, row: &mut [u8]| channel.of_row(self.scan, y, row);
        detail::compare(copy.width, copy.height, &scan, &|y, row| row.copy_from_slice(copy.row(y)))
    }
}
