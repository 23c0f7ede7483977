//! What can be measured of a blob and its surroundings.

use super::strokes::Strokes;
use crate::encode::pixels::Run;
use crate::encode::pixels::{CELL, Channel, Plane};
use crate::raster::{Image, PixelFormat};

/// Blobs of less contrast are grain or stains, whatever their shape.
const LEAST_CONTRAST: u8 = 16;
/// Where the surroundings are sampled, in steps of about half a stroke from a blob's edge.
const STAR: [(isize, isize); 12] =
    [(2, 0), (-2, 0), (0, 2), (0, -2), (3, 3), (-3, 3), (3, -3), (-3, -3), (6, 0), (-6, 0), (0, 6), (0, -6)];

pub(super) type Blob<'a> = (&'a [Run], Evidence);

#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// The usual width of the strokes that it was found among.
    pub(super) stroke: usize,
    /// The greatest difference from the paper.
    pub(super) contrast: f32,
    /// The contrast as a share of the light that there is, so that it is the same in a shadow.
    pub(super) strength: f32,
    /// The step across its edge, as a share of the contrast.
    pub(super) sharpness: f32,
    /// How much its surroundings vary, or its inside if it is thick, as a share of the contrast.
    pub(super) roughness: f32,
    /// Whether much of it is far thicker than the page's strokes.
    pub(super) is_solid: bool,
    /// Whether it is solid, and has shades within, which one colour would hide.
    pub(super) is_mottled: bool,
    pub(super) touches_edge: bool,
}

pub(super) struct Scene<'a> {
    luma: &'a Plane,
    smooth: &'a Plane,
    marks: &'a Strokes,
    /// 1 for each pixel that the halo of a mark reaches.
    fringe: Plane,
    /// If `luma` is the brightness of a page: the page, and its ground at half the resolution.
    page: Option<(&'a Image, &'a Plane)>,
}

impl<'a> Scene<'a> {
    pub(super) fn new(luma: &'a Plane, smooth: &'a Plane, marks: &'a Strokes) -> Self {
        let fringe = marks.ink.dilated(((marks.depths.stroke + 1) / 3).max(1));
        Self { luma, smooth, marks, fringe, page: None }
    }

    pub(super) fn on_page(self, image: &'a Image, ground: &'a Plane) -> Self {
        Self { page: Some((image, ground)), ..self }
    }

    /// Nothing, if the blob is too faint to be ink, or is a part of the ground.
    pub(super) fn measure(&self, runs: &[Run]) -> Option<Evidence> {
        let depths = runs.iter().flat_map(|run| {
            let paper = self.paper_at(run.center());
            run.of(self.luma).iter().zip(run.of(self.smooth)).map(move |(&a, &b)| paper.saturating_sub(a.midpoint(b)))
        });
        let deepest = depths.max().filter(|&deepest| deepest >= LEAST_CONTRAST)?;
        let (contrast, middle) = (f32::from(deepest) + self.redness(runs), runs[runs.len() / 2].center());
        let light = f32::from(self.paper_at(middle));
        let inside = self.variation_within(runs, deepest);
        if inside.is_some() && self.is_ground(runs, deepest) {
            return None;
        }
        let variation = self.variation_around(runs, deepest).max(inside.unwrap_or(0.0));
        let is_at_edge = |run: &Run| {
            let (columns, y) = (run.columns(), run.y());
            columns.start == 0 || y == 0 || columns.end == self.luma.width || y + 1 == self.luma.height
        };
        Some(Evidence {
            stroke: self.marks.depths.stroke,
            contrast,
            strength: contrast / (light + 32.0),
            sharpness: self.edge_step(runs) / f32::from(deepest),
            roughness: variation / contrast,
            is_solid: inside.is_some(),
            is_mottled: inside.is_some_and(|levels| levels > 3.0),
            touches_edge: runs.iter().any(is_at_edge),
        })
    }

    fn paper_at(&self, (x, y): (usize, usize)) -> u8 {
        self.marks.depths.paper[(x / CELL, y / CELL)]
    }

    /// The strip between a panel's edge and the light text on it looks like a stroke, but is as dark as the panel.
    fn is_ground(&self, runs: &[Run], contrast: u8) -> bool {
        let Some((_, ground)) = self.page else { return false };
        let is_level =
            |&(x, y): &(usize, usize)| ground[(x / 2, y / 2)].saturating_sub(self.smooth[(x, y)]) < contrast / 8;
        4 * runs.iter().map(|run| run.center()).filter(is_level).count() > 3 * runs.len()
    }

    /// How much more it stands out for being redder than its paper. Red ink is pale, but does not look it.
    fn redness(&self, runs: &[Run]) -> f32 {
        /// Brown ink, and what shows through, differ by less.
        const SLIGHT: f32 = 6.0;
        let Some((image, _)) = self.page.filter(|(image, _)| image.format() == PixelFormat::Rgb) else { return 0.0 };
        // Dark ground is noisy in its hue.
        if self.paper_at(runs[0].center()) < 128 {
            return 0.0;
        }
        let excess = |run: &Run| {
            let (row, columns) = (image.row(run.y() as u32).as_chunks().0, run.columns());
            let red = |x: usize| i32::from(Channel::Red.of(row[x.min(row.len() - 1)]));
            f64::from(red(run.center().0) - red(columns.start.saturating_sub(3)).midpoint(red(columns.end + 2)))
        };
        4.0 * (runs.iter().map(excess).sum::<f64>() as f32 / runs.len() as f32 - SLIGHT).max(0.0)
    }

    fn edge_step(&self, runs: &[Run]) -> f32 {
        let step = |run: &Run| {
            let (row, columns) = (self.smooth.row(run.y()), run.columns());
            let left = row[columns.start].abs_diff(row[columns.start.saturating_sub(1)]);
            let right = row[columns.end - 1].abs_diff(row[columns.end.min(row.len() - 1)]);
            u64::from(left.midpoint(right))
        };
        runs.iter().map(step).sum::<u64>() as f32 / runs.len() as f32
    }

    /// Other marks are passed over, since letters have neighbours.
    fn variation_around(&self, runs: &[Run], contrast: u8) -> f32 {
        let step = self.marks.depths.stroke.div_ceil(2).max(2) as isize;
        let mut spread = Spread::new(contrast);
        for (index, run) in runs.iter().step_by(runs.len().isqrt()).enumerate() {
            let (x, y) = (if index % 2 == 0 { run.columns().start } else { run.columns().end - 1 }, run.y());
            for (dx, dy) in STAR.map(|(dx, dy)| (dx * step, dy * step)) {
                if self.fringe.beside(x, y, dx, dy).is_some_and(|ink| ink == 0) {
                    spread.extend(self.luma.beside(x, y, dx, dy));
                }
            }
        }
        // With little to go by, a blob is presumed to be part of a picture.
        spread.mean(1)
    }

    /// Of the pixels that lie deeper inside than any of a letter's, if they are a tenth of the blob.
    fn variation_within(&self, runs: &[Run], contrast: u8) -> Option<f32> {
        const STEP: usize = 3;
        let depth = self.marks.depths.stroke + 1;
        let (mut spread, mut deep, mut area) = (Spread::new(contrast), 0, 0);
        for run in runs {
            area += run.columns().len();
            for x in (run.columns().start + depth..run.columns().end.saturating_sub(depth)).step_by(STEP) {
                let is_marked =
                    |way: &isize| self.marks.ink.beside(x, run.y(), 0, way * depth as isize).is_none_or(|ink| ink != 0);
                if [-1, 1].iter().all(is_marked) {
                    spread.extend([self.smooth[(x, run.y())]]);
                    deep += STEP;
                }
            }
        }
        (10 * deep > area).then(|| spread.mean(0))
    }
}

/// The mean distance of samples from the median of those taken near them. Outliers are capped.
struct Spread {
    recent: Vec<u8>,
    cap: u8,
    sum: u64,
    count: u64,
}

impl Spread {
    const GROUP: usize = 96;

    fn new(contrast: u8) -> Self {
        Self { recent: Vec::new(), cap: contrast / 3, sum: 0, count: 0 }
    }

    fn extend(&mut self, samples: impl IntoIterator<Item = u8>) {
        self.recent.extend(samples);
        if self.recent.len() >= Self::GROUP {
            self.settle();
        }
    }

    fn settle(&mut self) {
        let count = self.recent.len();
        if count > 0 {
            let median = *self.recent.select_nth_unstable(count / 2).1;
            self.sum +=
                self.recent.drain(..).map(|sample| u64::from(sample.abs_diff(median).min(self.cap))).sum::<u64>();
            self.count += count as u64;
        }
    }

    /// The mean after adding `doubts` samples at the cap.
    fn mean(mut self, doubts: u64) -> f32 {
        self.settle();
        (self.sum + doubts * u64::from(self.cap)) as f32 / (self.count + doubts).max(1) as f32
    }
}
