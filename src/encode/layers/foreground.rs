//! The colours of the ink: one for each blob where that will do, else a layer.

use super::cells::{Grid, Layer, Sum, spread};
use super::palette::BlobColors;
use crate::encode::pixels::Plane;
use crate::encode::pixels::{Blobs, Run};
use crate::encode::pixels::{Channel, Color};
use crate::raster::Image;

/// The eye takes the colour of a stroke from its core, which is deeper than its mean.
const CORE_GAIN: f32 = 1.1;

pub(in crate::encode) enum Foreground {
    Palette(BlobColors),
    Layer(Layer),
}

impl Foreground {
    /// Draws the blobs over one channel of the page.
    pub(in crate::encode) fn paint(&self, blobs: &Blobs, channel: Channel, page: &mut Plane) {
        match self {
            Self::Palette(colors) => {
                for runs in blobs.iter() {
                    let level = channel.of(colors.color_of(runs[0]));
                    runs.iter().for_each(|run| page.row_mut(run.y())[run.columns()].fill(level));
                }
            }
            Self::Layer(Layer { image, grid, .. }) => {
                let levels = channel.of_image(image);
                for run in blobs.iter().flatten() {
                    let (levels, row) = (levels.row(grid.row_of(run.y())), page.row_mut(run.y()));
                    run.columns().for_each(|x| row[x] = levels[x / grid.reduction]);
                }
            }
        }
    }
}

/// The page, as the colouring of its ink needs it.
pub(in crate::encode) struct InkedPage<'a> {
    /// In RGB.
    pub(in crate::encode) image: &'a Image,
    pub(in crate::encode) background: &'a Layer,
    pub(in crate::encode) stroke: usize,
    /// How far the halo reaches from the mask.
    pub(in crate::encode) reach: usize,
}

/// How one blob looks.
struct BlobInk {
    area: usize,
    mean: Color,
    paper: Color,
    /// How much further from the paper its colour must be to make up for its halo.
    gain: f32,
    /// The same, if it has only one colour.
    core_gain: f32,
    /// The hue that it has lost to its halo, since image files keep colour more coarsely than brightness.
    tint: Color,
}

impl BlobInk {
    fn contrast(&self) -> f32 {
        (self.mean - self.paper).dot(self.mean - self.paper).sqrt()
    }

    fn only_color(&self) -> Color {
        (self.paper + (self.mean - self.paper) * self.core_gain + self.tint).clamped()
    }

    /// What a pixel of the blob is to be drawn in.
    fn deepened(&self, color: Color) -> Color {
        (self.paper + (color - self.paper) * self.gain + self.tint).clamped()
    }
}

impl InkedPage<'_> {
    /// `halo` is non-zero for the pixels that belong to neither layer.
    /// With `shading`, the ink gets a layer of that reduction unless each blob is of one colour to the pixel.
    pub(in crate::encode) fn foreground(&self, blobs: &Blobs, mut halo: Plane, shading: Option<u32>) -> Foreground {
        let inks: Vec<_> = blobs.iter().map(|runs| self.measure(runs, &mut halo)).collect();
        let is_plain = blobs.iter().zip(&inks).all(|(runs, ink)| match shading {
            Some(_) => runs.iter().flat_map(|&run| self.pixels(run)).all(|&pixel| pixel == ink.mean.rounded()),
            None => !self.is_multicolored(runs, ink),
        });
        let reduction = shading.unwrap_or((self.stroke as u32).clamp(3, 12));
        let colors: Vec<_> = inks.iter().map(|ink| (ink.only_color(), ink.area, ink.contrast())).collect();
        let palette = is_plain.then(|| BlobColors::choose(blobs, &colors, self.stroke)).flatten();
        palette.map_or_else(|| Foreground::Layer(self.layer(blobs, &inks, reduction)), Foreground::Palette)
    }

    fn pixels(&self, run: Run) -> &[[u8; 3]] {
        &self.image.row(run.y() as u32).as_chunks().0[run.columns()]
    }

    fn paper_under(&self, run: Run) -> [u8; 3] {
        let (grid, (x, y)) = (self.background.grid, run.center());
        self.background.image.row(grid.row_of(y) as u32).as_chunks().0[x / grid.reduction]
    }

    fn measure(&self, runs: &[Run], halo: &mut Plane) -> BlobInk {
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
        let [gain, core_gain] = [1.0, CORE_GAIN].map(|least| (least + share * spill).min(deepest / depth).max(1.0));
        let tint = (outside - inside * spill).chroma() * (gain / (1.0 + spill));
        BlobInk { area, mean: paper + inside, paper, gain, core_gain, tint }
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
    fn is_multicolored(&self, runs: &[Run], ink: &BlobInk) -> bool {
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

    fn layer(&self, blobs: &Blobs, inks: &[BlobInk], reduction: u32) -> Layer {
        let grid = Grid::new(self.image.size(), reduction);
        let mut sums = Plane::filled(grid.size.width as usize, grid.size.height as usize, Sum::default());
        for (runs, ink) in blobs.iter().zip(inks) {
            for &run in runs {
                let sums = sums.row_mut(grid.row_of(run.y()));
                for (x, &pixel) in run.columns().zip(self.pixels(run)) {
                    sums[x / grid.reduction].add(ink.deepened(pixel.into()).rounded(), true);
                }
            }
        }
        let cells = sums.map(|sum| sum.mean(grid.reduction));
        let hidden = cells.map(|cell| u8::from(cell.trust == 0)).to_bitmap();
        Layer::new(spread(cells), Some(hidden), grid)
    }
}
