//! The colours of the ink: one for each blob where that will do, else a layer.

use super::cells::{Grid, Layer, Sums};
use super::palette::BlobColors;
use crate::encode::pixels::Color;
use crate::encode::pixels::Plane;
use crate::encode::pixels::{Blobs, Run};
use crate::raster::Image;

pub(in crate::encode) enum Foreground {
    Palette(BlobColors),
    Layer(Layer),
}

/// The page, as the colouring of its ink needs it.
pub(in crate::encode) struct Page<'a> {
    /// In RGB.
    pub(in crate::encode) image: &'a Image,
    pub(in crate::encode) background: &'a Layer,
    /// The background's.
    pub(in crate::encode) grid: Grid,
    pub(in crate::encode) stroke: usize,
    /// How far the halo reaches from the mask.
    pub(in crate::encode) reach: usize,
}

/// How one blob looks.
pub(in crate::encode) struct Ink {
    area: usize,
    mean: Color,
    paper: Color,
    /// How much further from the paper its colour must be to make up for its halo.
    gain: f32,
    /// The hue that it has lost to its halo, since image files keep colour more coarsely than brightness.
    tint: Color,
}

impl Ink {
    /// What a pixel of the blob is to be drawn in.
    fn deepened(&self, color: Color) -> Color {
        (self.paper + (color - self.paper) * self.gain + self.tint).clamped()
    }
}

impl Page<'_> {
    /// `halo` is non-zero for the pixels that belong to neither layer.
    pub(in crate::encode) fn inks(&self, blobs: &Blobs, mut halo: Plane) -> Vec<Ink> {
        blobs.iter().map(|runs| self.measure(runs, &mut halo)).collect()
    }

    pub(in crate::encode) fn foreground(&self, blobs: &Blobs, inks: &[Ink]) -> Foreground {
        let is_plain = !blobs.iter().zip(inks).any(|(runs, ink)| self.is_multicolored(runs, ink));
        let colors: Vec<_> = inks.iter().map(|ink| (ink.deepened(ink.mean), ink.area)).collect();
        let palette = is_plain.then(|| BlobColors::choose(blobs, &colors, self.stroke)).flatten();
        palette.map_or_else(|| Foreground::Layer(self.layer(blobs, inks)), Foreground::Palette)
    }

    /// The mean squared error of the layers' brightness, when the page is seen at about the size of a screen.
    pub(in crate::encode) fn tone_error(&self, original: &Plane, blobs: &Blobs, inks: &[Ink]) -> f32 {
        const SIDE: usize = 3;
        let (grid, paper) = (self.grid, Plane::luma(&self.background.image));
        let mut drawn = Plane::filled(original.width, original.height, 0);
        for y in 0..drawn.height {
            paper.expanded_row(grid.reduction, grid.row_of(y), drawn.row_mut(y));
        }
        for (runs, ink) in blobs.iter().zip(inks) {
            let level = ink.deepened(ink.mean).luma() as u8;
            runs.iter().for_each(|run| drawn.row_mut(run.y())[run.columns()].fill(level));
        }
        let errors = drawn.zip(original, |a, b| i16::from(a) - i16::from(b)).cells(SIDE, |a, b| a + b).values;
        let squares: i64 = errors.iter().map(|&error| i64::from(error).pow(2)).sum();
        squares as f32 / (errors.len() * SIDE.pow(4)) as f32
    }

    fn pixels(&self, run: Run) -> &[[u8; 3]] {
        &self.image.row(run.y() as u32).as_chunks().0[run.columns()]
    }

    fn paper_under(&self, run: Run) -> [u8; 3] {
        let (grid, (x, y)) = (self.grid, run.center());
        self.background.image.row(grid.row_of(y) as u32).as_chunks().0[x / grid.reduction]
    }

    fn measure(&self, runs: &[Run], halo: &mut Plane) -> Ink {
        let [mut inside, mut outside, mut paper_sum] = [Color::default(); 3];
        let (mut area, mut deepest) = (0, 0f32);
        for &run in runs {
            let (pixels, paper) = (self.pixels(run), Color::from(self.paper_under(run)));
            inside = inside + Color::sum(pixels.iter().copied()) - paper * pixels.len() as f32;
            outside = outside + self.take_halo(run, paper, halo);
            deepest = pixels.iter().map(|&pixel| (Color::from(pixel) - paper).luma().abs()).fold(deepest, f32::max);
            paper_sum = paper_sum + paper * pixels.len() as f32;
            area += pixels.len();
        }
        let [inside, outside, paper] = [inside, outside, paper_sum].map(|sum| sum * (1.0 / area as f32));
        let depth = inside.luma().abs().max(1.0);
        let spill = (outside.luma() * inside.luma().signum() / depth).max(0.0);
        // Thin strokes owe their weight to the halo, and wide ones look too heavy with all of it.
        // No ink becomes deeper than its own deepest pixel.
        let share = (2.4 / self.stroke as f32).min(1.0);
        let gain = (1.0 + share * spill).min(deepest / depth).max(1.0);
        let tint = (outside - inside * spill).chroma() * (gain / (1.0 + spill));
        Ink { area, mean: paper + inside, paper, gain, tint }
    }

    /// How much the halo around a run differs from the paper in all. Its pixels then count for no other.
    fn take_halo(&self, run: Run, paper: Color, halo: &mut Plane) -> Color {
        let columns = run.columns().start.saturating_sub(self.reach)..halo.width.min(run.columns().end + self.reach);
        let mut total = Color::default();
        for y in run.y().saturating_sub(self.reach)..halo.height.min(run.y() + self.reach + 1) {
            let pixels = &self.image.row(y as u32).as_chunks().0[columns.clone()];
            for (free, &pixel) in halo.row_mut(y)[columns.clone()].iter_mut().zip(pixels) {
                if std::mem::take(free) != 0 {
                    total = total + (Color::from(pixel) - paper);
                }
            }
        }
        total
    }

    /// Whether a visible part of the blob is no blend of its mean colour and the paper's.
    fn is_multicolored(&self, runs: &[Run], ink: &Ink) -> bool {
        const ASTRAY: f32 = 32.0;
        let least = 5 * self.stroke.max(3).pow(2);
        let axis = ink.mean - ink.paper;
        let is_astray = |&&pixel: &&[u8; 3]| {
            let offset = Color::from(pixel) - ink.paper;
            let along = offset.dot(axis);
            offset.dot(offset) - along * along / axis.dot(axis).max(1.0) > ASTRAY * ASTRAY
        };
        let astray = || runs.iter().flat_map(|&run| self.pixels(run)).filter(is_astray).count();
        ink.area >= 2 * least && astray() >= least.max(ink.area / 50)
    }

    fn layer(&self, blobs: &Blobs, inks: &[Ink]) -> Layer {
        let reduction = (self.stroke as u32).clamp(3, 12);
        let mut sums = Sums::new(Grid::new(self.image.size(), reduction));
        for (runs, ink) in blobs.iter().zip(inks) {
            for &run in runs {
                for (x, &pixel) in run.columns().zip(self.pixels(run)) {
                    sums.add(x, run.y(), ink.deepened(pixel.into()).channels());
                }
            }
        }
        let hidden = sums.empty_cells();
        sums.finish(&hidden)
    }
}
