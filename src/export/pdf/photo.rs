//! Backgrounds and foreground pictures as PDF images.

use super::drawing::{Pigment, Rgb};
use super::image::{Coded, ImageRole};
use super::options::{ImageCodec, Options};
use super::pixels::{draw, extent, pixels};
use crate::codec::jpeg2000::{self, Goal};
use crate::compose::{Reduced, Scene, Stencil};
use crate::document::layers::{LayerCodec, Part};
use crate::error::Result;
use crate::format::info::{DISPLAY_GAMMA, Info};
use crate::geometry::{Rect, Size};
use crate::limits::Budget;
use crate::raster::{Image, PixelFormat};

const DEFAULT_QUALITY: u8 = 70;
/// What JPEG 2000 aims for at that quality: its share of the DjVu's bytes, and the range of its steps.
const USUAL_SHARE: f32 = 0.95;
const USUAL_STEPS: [f32; 2] = [4.0, 40.0];
/// IW44's wavelet has five levels, and its grid starts at the bottom row, where JPEG 2000's starts at the top.
/// With rows added on top until the grids coincide, the coefficients that IW44 kept become few of ours: about 4 dB.
const WAVELET_GRID: u32 = 32;
/// A picture of no more pixels gains nothing from a lossy codec, with its headers.
const TINY: u64 = 1024;
/// A foreground pixel with a third of its cell inked counts in full.
const INK_WEIGHT: u8 = 3;

/// A colour layer, and how the DjVu holds it.
pub(super) struct Photo<'a> {
    pub(super) layer: Reduced<'a>,
    pub(super) chunks: &'a Part,
    pub(super) role: ImageRole,
    /// It hides a background, and shows a foreground.
    pub(super) stencil: Option<&'a Stencil>,
}

impl Photo<'_> {
    /// The paint, and the part of the page that it is to cover.
    pub(super) fn code(&self, info: Info, options: Options, mut budget: Budget) -> Result<(Rect, Pigment)> {
        let (size, reduction, role) = (self.layer.picture.size(), self.layer.reduction, self.role);
        let area = extent(info.size, reduction);
        if self.chunks.codec == LayerCodec::Jpeg
            && options.quality.is_none()
            && info.gamma == DISPLAY_GAMMA
            && let Some(copy) = Coded::copied_jpeg(self.chunks.payload()?, size, role, options.gray)
        {
            return Ok((area, Pigment::Image(copy)));
        }
        // The pixels, and a copy of them or the JPEG encoder's planes and coefficients.
        budget.charge_bytes(9 * size.area())?;
        let image = pixels(self.layer.picture, info, options.gray);
        if let Some(color) = plain_color(&image) {
            return Ok((area, Pigment::Color(color)));
        }
        if size.area() <= TINY {
            return Ok((area, Pigment::Image(Coded::exact(&image, role)?)));
        }
        // A background that is enlarged more than the usual three times shows its flaws more.
        let enlargement = if role == ImageRole::Background { reduction.max(3) } else { 3 };
        let quality = options.quality.unwrap_or(DEFAULT_QUALITY);
        if options.image_codec == ImageCodec::Jpeg2000 && suits_jpeg2000(size, &budget) {
            let stored_bytes = self.chunks.chunks.iter().map(|chunk| u64::from(chunk.length)).sum();
            let added = (size.height - 1).next_multiple_of(WAVELET_GRID) - (size.height - 1);
            let coded =
                self.to_jpeg2000(image, added, info, goal(quality, stored_bytes, enlargement), budget.fresh())?;
            return Ok((Rect { top: area.top - (added * reduction) as i32, ..area }, Pigment::Image(coded)));
        }
        let quality = 100 - (u32::from(100 - quality) * 3 / enlargement) as u8;
        Ok((area, Pigment::Image(Coded::jpeg(&image, role, quality)?)))
    }

    /// The `added` rows go on top.
    fn to_jpeg2000(&self, image: Image, added: u32, info: Info, goal: Goal, mut budget: Budget) -> Result<Coded> {
        let visible = self.stencil.map(|stencil| {
            let mut paper = draw(Scene::Mask(stencil), info, image.size(), PixelFormat::Gray);
            if self.role == ImageRole::Foreground {
                paper.as_bytes_mut().iter_mut().for_each(|share| *share = (!*share).saturating_mul(INK_WEIGHT));
            }
            let hidden = vec![0; paper.stride()];
            with_rows_on_top(paper, &hidden, added)
        });
        let top_row = image.row(0).to_vec();
        let image = with_rows_on_top(image, &top_row, added)?;
        budget.charge_bytes(image.as_bytes().len() as u64)?;
        let data = jpeg2000::encode(&image, visible.transpose()?, goal, &mut budget)?;
        Ok(Coded::jpeg2000(&image, self.role, data))
    }
}

/// JPEG takes longer sides, and less memory.
fn suits_jpeg2000(Size { width, height }: Size, budget: &Budget) -> bool {
    let size = Size::new(width, height + WAVELET_GRID);
    size.width.max(size.height) <= jpeg2000::LONGEST_SIDE
        && (3 + jpeg2000::MOST_BYTES_PER_PIXEL) * size.area() <= budget.limits.decode_bytes
}

fn plain_color(image: &Image) -> Option<Rgb> {
    let (bytes, step) = (image.as_bytes(), image.format().row_bytes(1));
    (bytes[step..] == bytes[..bytes.len() - step]).then(|| std::array::from_fn(|channel| bytes[channel % step]))
}

/// The quality scales the steps as it scales JPEG's tables, and the bytes the other way.
fn goal(quality: u8, stored_bytes: u64, enlargement: u32) -> Goal {
    let scale = |quality: u8| if quality < 50 { 50.0 / f32::from(quality) } else { f32::from(100 - quality) / 50.0 };
    let coarseness = scale(quality) / scale(DEFAULT_QUALITY);
    let [finest_step, coarsest_step] =
        USUAL_STEPS.map(|step| (step * coarseness * 3.0 / enlargement as f32).clamp(1.0, 1000.0));
    Goal { bytes: (stored_bytes as f32 * USUAL_SHARE / coarseness) as usize, finest_step, coarsest_step }
}

fn with_rows_on_top(image: Image, row: &[u8], count: u32) -> Result<Image> {
    let size = Size::new(image.width(), image.height() + count);
    Image::from_bytes(size, image.format(), [&row.repeat(count as usize), image.as_bytes()].concat())
}
