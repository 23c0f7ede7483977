//! Where on the page the ink is darker than its ground, where lighter, and where only of another hue.

use super::ground;
use crate::encode::pixels::{CELL, Channel, Plane};
use crate::raster::{Image, PixelFormat};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Polarity {
    Dark,
    Light,
    Hue,
}

/// The least contrast of ink that is not dark. Paper has highlights and tints of less.
const LEAST_CONTRAST: u8 = 40;

/// The least range of hue in a cell that may be writing.
const LEAST_TINT: u8 = 14;

/// About one small letter.
const LEAST_SQUARES: usize = 8;

pub(super) struct Zones {
    /// For each square of two cells by two.
    polarities: Plane<Polarity>,
    /// The hue of the ground at half the resolution, if there may be ink that differs from it.
    ground_hues: Option<[Plane; 2]>,
}

impl Zones {
    /// `half` is the brightness at half the resolution, and `level` its ground.
    pub(super) fn of(image: &Image, half: &Plane, level: &Plane, widest: usize) -> Self {
        let strength = |depths: Plane| depths.cells(CELL, u8::max).dilated(1).blurred(2);
        let (dark, light) =
            (strength(level.zip(half, u8::saturating_sub)), strength(half.zip(level, u8::saturating_sub)));
        let mut polarities = light.zip(&dark, |light, dark| {
            if light > LEAST_CONTRAST && light > dark.saturating_add(dark / 2) {
                Polarity::Light
            } else {
                Polarity::Dark
            }
        });
        let mut ground_hues = None;
        if let Some(hues) = lively_hues(image, half) {
            let [red, blue] = [0, 1].map(|axis| ground::level(&hues[axis], widest / 2));
            let offsets = red.zip(&hues[0], u8::abs_diff).zip(&blue.zip(&hues[1], u8::abs_diff), u8::saturating_add);
            let wins = strength(offsets)
                .zip(&dark.zip(&light, u8::max), |hue, luma| hue > LEAST_CONTRAST && hue > luma - luma / 7);
            polarities = polarities.zip(&wins, |other, wins| if wins { Polarity::Hue } else { other });
            ground_hues = Some([red, blue]);
        }
        Self { polarities, ground_hues }
    }

    /// Whether each square of two cells by two has this polarity, unless next to none has.
    pub(super) fn with(&self, polarity: Polarity) -> Option<Plane<bool>> {
        let zone = self.polarities.map(|own| own == polarity);
        let least = if polarity == Polarity::Dark { 1 } else { LEAST_SQUARES };
        (zone.values.iter().filter(|&&inside| inside).count() >= least).then_some(zone)
    }

    pub(super) fn has_hues(&self) -> bool {
        self.ground_hues.is_some()
    }

    /// The brightness, but darker where a pixel is redder than light paper. Red ink is pale, but does not look it.
    pub(super) fn with_red_deepened(&self, image: &Image, luma: &Plane, ground: &Plane) -> Option<Plane> {
        /// Brown ink, and what shows through, differ by less.
        const SLIGHT: u8 = 7;
        let [red, _] = self.ground_hues.as_ref()?;
        // Dark ground is noisy in its hue.
        let usual = red.zip(ground, |red, level| if level < 128 { u8::MAX } else { red.saturating_add(SLIGHT) });
        let (mut plane, mut reds, mut limits) = (luma.clone(), vec![0; luma.width], vec![0; luma.width]);
        for y in 0..plane.height {
            Channel::Red.of_row(image, y, &mut reds);
            if y % 2 == 0 {
                usual.expanded_row(2, y / 2, &mut limits);
            }
            for ((level, red), &limit) in plane.row_mut(y).iter_mut().zip(&reds).zip(&limits) {
                *level = level.saturating_sub(red.saturating_sub(limit).min(24) * 3 / 2);
            }
        }
        Some(plane)
    }

    /// A plane that is the darker, the further a pixel's hue is from its ground's.
    pub(super) fn hue_plane(&self, image: &Image) -> Option<Plane> {
        let [red, blue] = self.ground_hues.as_ref()?;
        let mut plane = Plane::filled(image.width() as usize, image.height() as usize, u8::MAX);
        let (mut own, mut usual) = (vec![0; plane.width], vec![[0; 2]; red.width]);
        for y in 0..plane.height {
            for (channel, ground) in [(Channel::Red, red), (Channel::Blue, blue)] {
                channel.of_row(image, y, &mut own);
                usual.iter_mut().zip(ground.row(y / 2)).for_each(|(pair, &hue)| *pair = [hue; 2]);
                for ((level, own), &usual) in plane.row_mut(y).iter_mut().zip(&own).zip(usual.as_flattened()) {
                    *level = level.saturating_sub(own.abs_diff(usual));
                }
            }
        }
        Some(plane)
    }
}

/// The hues at half the resolution, if anywhere they vary about as much as the brightness does.
fn lively_hues(image: &Image, half: &Plane) -> Option<[Plane; 2]> {
    if image.format() != PixelFormat::Rgb {
        return None;
    }
    let hues = [Channel::Red, Channel::Blue].map(|channel| channel.of_image(image).halved());
    let range = |plane: &Plane| plane.cells(CELL, u8::max).zip(&plane.cells(CELL, u8::min), u8::saturating_sub);
    let ranges = range(&hues[0]).zip(&range(&hues[1]), u8::saturating_add);
    let lively = ranges.zip(&range(half), |hue, luma| hue > LEAST_TINT && hue > luma / 2);
    (lively.values.iter().filter(|&&lively| lively).count() >= LEAST_SQUARES).then_some(hues)
}
