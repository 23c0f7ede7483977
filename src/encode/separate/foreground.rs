//! The colours of the ink: one for each blob where that will do, else a layer.

use super::blobs::{Blobs, Run};
use super::layer::{Grid, Layer, Sums};
use super::palette::BlobColors;
use super::plane::{Plane, luma};
use crate::raster::Image;

pub(super) type Color = [f32; 3];

pub(in crate::encode) enum Foreground {
    Palette(BlobColors),
    Layer(Layer),
}

/// The page, as the colouring of its ink needs it.
pub(super) struct Page<'a> {
    /// In RGB.
    pub(super) image: &'a Image,
    pub(super) background: &'a Layer,
    pub(super) stroke: usize,
    /// How far the halo reaches from the mask.
    pub(super) reach: usize,
}

/// How one blob looks.
struct Ink {
    area: usize,
    mean: Color,
    paper: Color,
    /// How much further from the paper its colour must be to make up for its halo.
    gain: f32,
}

impl Ink {
    fn deepened(&self, color: Color) -> Color {
        [0, 1, 2].map(|at| (self.paper[at] + self.gain * (color[at] - self.paper[at])).clamp(0.0, 255.0))
    }
}

impl Page<'_> {
    /// `halo` is non-zero for the pixels that belong to neither layer.
    pub(super) fn color(&self, blobs: &Blobs, mut halo: Plane) -> Foreground {
        let inks: Vec<Ink> = blobs.iter().map(|runs| self.measure(runs, &mut halo)).collect();
        let is_plain = !blobs.iter().zip(&inks).any(|(runs, ink)| self.is_multicolored(runs, ink));
        let colors: Vec<_> = inks.iter().map(|ink| (ink.deepened(ink.mean), ink.area)).collect();
        let palette = is_plain.then(|| BlobColors::choose(blobs, &colors, self.stroke)).flatten();
        palette.map_or_else(|| Foreground::Layer(self.layer(blobs, &inks)), Foreground::Palette)
    }

    fn pixels(&self, run: Run) -> &[[u8; 3]] {
        &self.image.row(run.y() as u32).as_chunks().0[run.columns()]
    }

    fn paper_under(&self, run: Run) -> [u8; 3] {
        let (grid, (x, y)) = (Grid::new(self.image.size(), self.background.reduction), run.center());
        self.background.image.row(grid.row_of(y) as u32).as_chunks().0[x / grid.reduction]
    }

    /// Takes the blob's share out of `halo`, so that no pixel counts twice.
    fn measure(&self, runs: &[Run], halo: &mut Plane) -> Ink {
        let (mut sum, mut paper_sum, mut area) = ([0u64; 3], [0u64; 3], 0);
        let (mut inside, mut outside, mut deepest) = (0i64, 0i64, 0);
        for &run in runs {
            let (pixels, paper) = (self.pixels(run), self.paper_under(run));
            let depth = |pixel: [u8; 3]| i64::from(luma(paper)) - i64::from(luma(pixel));
            for &pixel in pixels {
                sum = [0, 1, 2].map(|at| sum[at] + u64::from(pixel[at]));
                inside += depth(pixel);
                deepest = deepest.max(depth(pixel).abs());
            }
            paper_sum = [0, 1, 2].map(|at| paper_sum[at] + u64::from(paper[at]) * pixels.len() as u64);
            area += pixels.len();
            let columns =
                run.columns().start.saturating_sub(self.reach)..halo.width.min(run.columns().end + self.reach);
            for y in run.y().saturating_sub(self.reach)..halo.height.min(run.y() + self.reach + 1) {
                let pixels = &self.image.row(y as u32).as_chunks().0[columns.clone()];
                for (free, &pixel) in
                    halo.row_mut(y)[columns.clone()].iter_mut().zip(pixels).filter(|(free, _)| **free != 0)
                {
                    outside += depth(pixel);
                    *free = 0;
                }
            }
        }
        // No ink becomes deeper than its own deepest pixel.
        let most = (deepest * area as i64) as f32 / inside.abs().max(1) as f32;
        let gain = if inside == 0 { 1.0 } else { (1.0 + 0.5 * outside as f32 / inside as f32).min(most).max(1.0) };
        let [mean, paper] = [sum, paper_sum].map(|sum| sum.map(|channel| channel as f32 / area as f32));
        Ink { area, mean, paper, gain }
    }

    /// Whether a visible part of the blob is no blend of its mean colour and the paper's.
    fn is_multicolored(&self, runs: &[Run], ink: &Ink) -> bool {
        let least = 5 * self.stroke.max(3).pow(2);
        if ink.area < 2 * least {
            return false;
        }
        let axis = difference(ink.mean, ink.paper);
        let far = 32.0;
        let is_astray = |pixel: &&[u8; 3]| {
            let offset = difference(pixel.map(f32::from), ink.paper);
            dot(offset, offset) - dot(offset, axis).powi(2) / dot(axis, axis).max(1.0) > far * far
        };
        let astray: usize = runs.iter().map(|&run| self.pixels(run).iter().filter(is_astray).count()).sum();
        astray >= least.max(ink.area / 50)
    }

    fn layer(&self, blobs: &Blobs, inks: &[Ink]) -> Layer {
        let reduction = (self.stroke as u32).clamp(3, 12);
        let mut sums = Sums::new(Grid::new(self.image.size(), reduction));
        for (runs, ink) in blobs.iter().zip(inks) {
            for &run in runs {
                for (x, pixel) in run.columns().zip(self.pixels(run)) {
                    sums.add(x, run.y(), ink.deepened(pixel.map(f32::from)));
                }
            }
        }
        sums.finish(reduction.pow(2) as f32 * 0.5)
    }
}

pub(super) fn difference(a: Color, b: Color) -> Color {
    [0, 1, 2].map(|at| a[at] - b[at])
}

pub(super) fn dot(a: Color, b: Color) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
