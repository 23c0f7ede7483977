//! Separates a scan into a sharp mask of its ink, the ink's colours and the paper behind it.
//!
//! The page is levelled to its `paper`, and pixels far from that pass a `threshold`. They form
//! `blobs`, which a `judge` weighs by their `evidence`. What is not taken for ink stays in the
//! `background`, so a doubtful case costs bytes or sharpness, and does not vanish.

mod evidence;
mod judge;
mod paper;
mod threshold;

use self::evidence::Scene;
use self::threshold::{DARK, Marks};
use super::layers::background;
use super::layers::cells::{Grid, Layer};
use super::layers::foreground::{self, Foreground};
use super::pixels::{Blobs, Plane};
use crate::raster::{Bitmap, Image, PixelFormat};

/// A mean squared error of 28 dB.
const MOST_TONE_ERROR: f32 = 103.0;

/// A page whose ink has been found.
pub(super) struct Separation<'a> {
    image: &'a Image,
    /// 1 for ink.
    ink: Plane,
    luma: Plane,
    stroke: usize,
    halo_reach: usize,
    blob_count: usize,
    picture_share: f32,
}

pub(super) struct Layers {
    pub(super) mask: Bitmap,
    pub(super) foreground: Foreground,
    pub(super) background: Layer,
}

impl<'a> Separation<'a> {
    /// The picture is grey or RGB.
    pub(super) fn of(image: &'a Image) -> Self {
        let survey = Survey::of(image);
        let (ink, blob_count) = survey.ink();
        let (stroke, halo_reach) = (survey.marks.stroke, survey.marks.halo_reach());
        // The last of the blur reaches further than the halo.
        let covered = ink.dilated(halo_reach + 2);
        let picture_share = background::picture_share(&survey.smooth, &survey.paper, &covered);
        Self { image, ink, luma: survey.luma, stroke, halo_reach, blob_count, picture_share }
    }

    /// From 0 for bare paper behind the ink, to 1 if there are surely pictures.
    pub(super) fn background_detail(&self) -> f32 {
        ((self.picture_share - 0.005) / 0.02).clamp(0.0, 1.0)
    }

    /// Whether the page is a picture, and what looks like ink in it is too little to be text.
    pub(super) fn is_photo(&self) -> bool {
        self.background_detail() > 0.0 && self.blob_count < 12
    }

    pub(super) fn into_layers(self, reduction: u32) -> Layers {
        let image = match self.image.format() {
            PixelFormat::Rgb => self.image,
            _ => &self.image.to_format(PixelFormat::Rgb),
        };
        // Dark and light ink that touch are one shape in the mask, so the blobs are found anew.
        let (blobs, grid) = (Blobs::find(&self.ink), Grid::new(image.size(), reduction));
        // Paper without the ink's halo is clean and cheap. On a dense, blurred page the halo is much
        // of the tone, and is left in the background as far as it must be.
        let mut reach = self.halo_reach;
        loop {
            let covered = self.ink.dilated(reach);
            let background = background::reduce(image, &covered, grid);
            let page = foreground::Page { image, background: &background, grid, stroke: self.stroke, reach };
            let inks = page.inks(&blobs, covered.zip(&self.ink, |covered, ink| covered - ink));
            if reach == 0 || page.tone_error(&self.luma, &blobs, &inks) <= MOST_TONE_ERROR {
                return Layers { mask: self.ink.to_bitmap(), foreground: page.foreground(&blobs, &inks), background };
            }
            reach /= 2;
        }
    }
}

/// A grey or RGB picture in black and white: whatever is darker than the paper around it is black.
pub(super) fn binarize(image: &Image) -> Bitmap {
    let survey = Survey::of(image);
    let (mut black, _) = survey.ink();
    let white = survey.paper.values.iter().copied().max().unwrap_or(u8::MAX).max(128);
    let scene = survey.luma.values.iter().zip(&survey.paper.values).zip(&survey.marks.kinds.values);
    for (pixel, ((&luma, &paper), &kind)) in black.values.iter_mut().zip(scene) {
        // Where there is no ink, or the ground itself is dark, one threshold serves the page.
        let is_dark = luma < white / 3 && (kind == DARK || paper < white / 3);
        *pixel = if *pixel == 0 { is_dark } else { kind == DARK }.into();
    }
    black.to_bitmap()
}

/// The first look at a page.
struct Survey {
    luma: Plane,
    smooth: Plane,
    paper: Plane,
    marks: Marks,
}

impl Survey {
    fn of(image: &Image) -> Self {
        let luma = Plane::luma(image);
        let smooth = luma.blurred(1);
        let paper = paper::level(&luma, (luma.width.max(luma.height) / 36).max(24));
        let marks = threshold::mark(&luma, &smooth, &paper);
        Self { luma, smooth, paper, marks }
    }

    /// The marks that are ink, and how many blobs they form.
    fn ink(&self) -> (Plane, usize) {
        let blobs = Blobs::find(&self.marks.kinds);
        let scene = Scene::new(&self.luma, &self.smooth, &self.paper, &self.marks);
        let measured: Vec<_> = blobs.iter().filter_map(|runs| Some((runs, scene.measure(runs)?))).collect();
        let accepted = judge::judge(&measured, self.luma.size(), self.marks.stroke);
        let mut ink = Plane::filled(self.luma.width, self.luma.height, 0);
        accepted.iter().copied().flatten().for_each(|run| ink.row_mut(run.y())[run.columns()].fill(1));
        (ink, accepted.len())
    }
}

/// The index at which half of the weights have been passed; 0 if there are none.
fn median<const N: usize>(weights: [u64; N]) -> usize {
    let (half, mut passed) = (weights.iter().sum::<u64>().div_ceil(2), 0);
    let reaches_half = |weight: &u64| {
        passed += weight;
        passed >= half
    };
    weights.iter().position(reaches_half).unwrap_or(0)
}
