//! Choosing the stages that take a page's layers to a picture of any size.

use std::borrow::Cow;

use super::background::background;
use super::foreground::paint_from_picture;
use super::gamma::{Gamma, Screen};
use super::mask::{self, Polarity};
use super::rotate::rotate;
use super::scaler::{Scaling, Step};
use super::tints::Tinted;
use super::{Coloring, Picture, Reduced, Stencil, Stream};
use crate::format::info::Info;
use crate::geometry::{Rect, Rotation, Size};
use crate::raster::{Image, PixelFormat};

const LARGEST_SUBSAMPLE: u32 = 15;
/// The subsamples from which a colour page is scaled to other sizes.
const COLOR_SUBSAMPLES: [u32; 5] = [2, 3, 4, 6, 12];

/// The layers to draw. The two kinds round differently, so neither can stand in for the other.
#[derive(Clone, Copy)]
pub(crate) enum Scene<'a> {
    Mask(&'a Stencil),
    /// Without a background the paper is white.
    Color {
        background: Option<Reduced<'a>>,
        foreground: Option<(&'a Stencil, Paint<'a>)>,
    },
}

/// Where the mask gets its colours.
#[derive(Clone, Copy)]
pub(crate) enum Paint<'a> {
    Picture(Reduced<'a>),
    Palette(&'a Coloring),
}

/// A scene at one size and rotation, of which any region can be drawn.
pub(crate) struct Composition<'a> {
    scene: Scene<'a>,
    page: Size,
    /// The whole picture before its rotation.
    output: Size,
    rotation: Rotation,
    gamma: Gamma,
    /// The layers are composed at this fraction of the page's size.
    subsample: u32,
    /// Whether they must then be scaled.
    is_scaled: bool,
    batches: Cow<'a, [u32]>,
}

impl<'a> Composition<'a> {
    /// `size` is that of the whole picture after `rotation`.
    pub(crate) fn new(scene: Scene<'a>, info: Info, size: Size, rotation: Rotation) -> Self {
        Self::for_screen(scene, info, size, rotation, Screen::default())
    }

    pub(crate) fn for_screen(scene: Scene<'a>, info: Info, size: Size, rotation: Rotation, screen: Screen) -> Self {
        let (page, output) = (info.size, size.rotated(rotation));
        let direct = direct_subsample(page, output);
        let subsample = direct.unwrap_or_else(|| match scene {
            Scene::Mask(_) => subsample_to_scale_from(page, output, 2..=LARGEST_SUBSAMPLE),
            Scene::Color { .. } => subsample_to_scale_from(page, output, COLOR_SUBSAMPLES),
        });
        let mut batches = Cow::default();
        if let Scene::Color { foreground: Some((stencil, Paint::Palette(coloring))), .. } = scene {
            let cells = if direct.is_some() { output } else { page.reduced(subsample) };
            batches =
                coloring.batches_within(&stencil.mask, Size::new(cells.width * subsample, cells.height * subsample));
        }
        let gamma = match scene {
            Scene::Mask(_) => Gamma::of_ink(direct.map_or(255, |subsample| subsample * subsample), screen),
            Scene::Color { .. } => Gamma::new(info.gamma, screen),
        };
        Self { scene, page, output, rotation, gamma, subsample, is_scaled: direct.is_none(), batches }
    }

    /// The rows of a region, which must lie within the picture and not be empty.
    pub(crate) fn rows(&self, region: Rect, format: PixelFormat) -> Stream<'_> {
        let (turned, wants_bits) = (self.output.rotated(self.rotation), format == PixelFormat::Bitonal);
        let rows = match (self.scene, self.rotation) {
            (Scene::Mask(stencil), Rotation::Upright) if wants_bits && self.output == self.page => {
                mask::packed(stencil, region)
            }
            (_, Rotation::Upright) => self.upright(region),
            (Scene::Mask(stencil), rotation) if self.output == self.page => {
                let bits = rotate(rotation, turned, region, |part| mask::packed(stencil, part));
                if wants_bits { bits } else { mask::unpacked(bits) }
            }
            (_, rotation) => rotate(rotation, turned, region, |part| self.upright(part)),
        };
        match self.scene {
            Scene::Mask(_) if format != PixelFormat::Bitonal => self.gamma.correct(rows).into_format(format),
            _ => rows.into_format(format),
        }
    }

    fn upright(&self, region: Rect) -> Stream<'_> {
        let cells = self.page.reduced(self.subsample);
        if !self.is_scaled {
            // An output that was rounded down drops the partial cells at the top.
            let dropped = (cells.height - self.output.height) as i32;
            return self.subsampled(region.translated(0, dropped), Polarity::InkIsBlack);
        }
        let step = |page: u32, output: u32| Step::new(page, self.subsample * output);
        let steps = [step(self.page.width, self.output.width), step(self.page.height, self.output.height)];
        let scaling = Scaling { input: cells, output_height: self.output.height, steps };
        let rows = scaling.rows(region, |part| self.subsampled(part, Polarity::InkIsBright));
        match self.scene {
            Scene::Mask(_) => rows.then(mask::invert),
            Scene::Color { .. } => rows,
        }
    }

    fn subsampled(&self, region: Rect, polarity: Polarity) -> Stream<'_> {
        let Self { page, subsample, gamma, .. } = self;
        let (layer, foreground) = match self.scene {
            Scene::Mask(stencil) => return mask::shaded(stencil, *subsample, region, polarity),
            Scene::Color { background, foreground } => (background, foreground),
        };
        let paper = match layer {
            Some(layer) => gamma.correct(background(layer, *page, *subsample, region)),
            None => Stream::white(region.width()),
        };
        let Some((stencil, paint)) = foreground else { return paper };
        let paper = paper.into_format(PixelFormat::Rgb);
        match paint {
            Paint::Picture(layer) => {
                paint_from_picture(paper, stencil, layer, gamma, (page.reduced(*subsample), *subsample, region))
            }
            Paint::Palette(Coloring { palette, .. }) => {
                Tinted { stencil, palette, batches: &self.batches, gamma }.paint(paper, *subsample, region)
            }
        }
    }
}

/// The smallest subsample that gives this size, rounding each side up or down.
fn direct_subsample(page: Size, output: Size) -> Option<u32> {
    let fits = |n: u32, page: u32, output: u32| (n * output).abs_diff(page) < n;
    (1..=LARGEST_SUBSAMPLE).find(|&n| fits(n, page.width, output.width) && fits(n, page.height, output.height))
}

fn subsample_to_scale_from(page: Size, output: Size, candidates: impl IntoIterator<Item = u32>) -> u32 {
    let is_fine_enough = |&n: &u32| {
        let (width, height) = (n * output.width, n * output.height);
        (width < page.width && height < page.height) || 3 * width < page.width || 3 * height < page.height
    };
    candidates.into_iter().filter(is_fine_enough).last().unwrap_or(1)
}

/// A whole picture scaled to `size`.
pub(crate) fn stretch(picture: &Picture, size: Size, format: PixelFormat) -> Image {
    let input = picture.size();
    let steps = [Step::new(input.width, size.width), Step::new(input.height, size.height)];
    let scaling = Scaling { input, output_height: size.height, steps };
    scaling.rows(size.into(), |part| picture.rows(part)).into_format(format).collect(size.height)
}
