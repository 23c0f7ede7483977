//! Finds the picture of a page that reads best: its size, its layers and which way is up.

use super::engine::{Engine, Reading};
use crate::cancel::CancelToken;
use crate::compose::Layer;
use crate::document::{Page, View};
use crate::error::{Result, Warning};
use crate::format::text::PageText;
use crate::geometry::{Rect, Rotation, Size};
use crate::raster::PixelFormat;

/// What engines are trained for.
const USUAL_DPI: u32 = 300;
/// Files often state a wrong resolution, so a page is scaled no further than to these numbers of pixels.
const MOST_PIXELS_WHEN_ENLARGED: f64 = 10e6;
const FEWEST_PIXELS_WHEN_REDUCED: f64 = 4e6;
const MOST_PIXELS: f64 = 100e6;
/// Tesseract has 16-bit coordinates.
const LONGEST_SIDE: f64 = 32_000.0;

/// With less confidence than this, the page may be lying on its side or its head.
const DOUBTFUL: f32 = 0.6;
/// The side of the square on which the other ways up are tried.
const SAMPLE_SIDE: u32 = 900;
/// With this many good letters for each mark of the mask, the mask has no more to offer. Punctuation, dots and dust
/// are marks too.
const LETTERS_PER_MARK: f32 = 0.7;

pub(super) struct PageReader<'a> {
    engine: &'a dyn Engine,
    page: &'a Page,
    cancel: &'a CancelToken,
    dpi: u32,
    warnings: Vec<Warning>,
}

impl<'a> PageReader<'a> {
    pub(super) fn new(engine: &'a dyn Engine, page: &'a Page, cancel: &'a CancelToken) -> Self {
        Self { engine, page, cancel, dpi: resolution(page.size(), page.dpi()), warnings: Vec::new() }
    }

    /// The text on the displayed page, and the damage that drawing it worked around.
    pub(super) fn read(mut self) -> Result<(PageText, Vec<Warning>)> {
        let mut view = View::dpi(self.dpi).format(PixelFormat::Gray).cancel_with(self.cancel);
        // The whole picture comes first, since the mask may lack words that were left in the background.
        let mut best = self.look(&view)?;
        if (best.confidence < DOUBTFUL || best.text.is_empty())
            && let Some(turn) = self.other_way_up(&view, &best)?
        {
            let turned = self.look(&view.clone().rotate(turn))?;
            if turned.merit() > best.merit() {
                (best, view) = (turned, view.rotate(turn));
            }
        }
        if self.mask_may_read_better(&best)? {
            let of_mask = self.look(&view.clone().layer(Layer::Mask))?;
            if of_mask.merit() > best.merit() {
                best = of_mask;
            }
        }
        Ok((best.text.rotated(view.rotation.inverse()).scaled(self.page.size()), self.warnings))
    }

    fn look(&mut self, view: &View) -> Result<Reading> {
        let picture = self.page.render(view)?;
        if self.warnings.is_empty() {
            self.warnings = picture.report().warnings().to_vec();
        }
        if picture.as_bytes().array_windows().all(|[shade, next]| shade == next) {
            return Ok(Reading::new(PageText::without_zones(picture.size(), String::new()), 0.0));
        }
        let Reading { text, confidence } = self.engine.read(&picture, self.dpi, self.cancel)?;
        Ok(Reading::new(text.scaled(picture.size()), confidence))
    }

    /// The turn in which a sample of the page reads without doubt.
    fn other_way_up(&mut self, view: &View, upright: &Reading) -> Result<Option<Rotation>> {
        let (size, sample) = (upright.text.page_size(), sample(&upright.text));
        for turn in [90, 270, 180].into_iter().filter_map(Rotation::from_degrees) {
            let reading = self.look(&view.clone().rotate(turn).region(sample.rotated(turn, size)))?;
            if reading.confidence >= DOUBTFUL && !reading.text.is_empty() {
                return Ok(Some(turn));
            }
        }
        Ok(None)
    }

    fn mask_may_read_better(&self, whole: &Reading) -> Result<bool> {
        if self.page.leanest_format(&View::native())? == PixelFormat::Bitonal {
            return Ok(false);
        }
        let marks = self.page.mask()?.map_or(0, |mask| mask.placements().len());
        Ok(marks > 0 && (whole.confidence < 0.9 || whole.good_letters() < marks as f32 * LETTERS_PER_MARK))
    }
}

/// A square around the middle one of the words, however wrong they are, or else in the middle of the picture.
fn sample(text: &PageText) -> Rect {
    let size = text.page_size();
    let Rect { left, top, right, bottom } = text.words().nth(text.words().count() / 2).unwrap_or(text.root()).bounds();
    let span = |middle: i32, length: u32| {
        let side = length.min(SAMPLE_SIDE);
        (middle.saturating_sub_unsigned(side / 2).clamp(0, (length - side) as i32), side)
    };
    let ((x, width), (y, height)) = (span(left.midpoint(right), size.width), span(top.midpoint(bottom), size.height));
    Rect::from_xywh(x, y, width, height)
}

/// The resolution at which to read a page.
fn resolution(size: Size, dpi: u32) -> u32 {
    let with_pixels = |pixels: f64| (f64::from(dpi) * (pixels / size.area() as f64).sqrt()) as u32;
    let wanted = match dpi {
        ..250 => with_pixels(MOST_PIXELS_WHEN_ENLARGED).clamp(dpi, USUAL_DPI),
        250..=450 => dpi,
        _ => with_pixels(FEWEST_PIXELS_WHEN_REDUCED).clamp(USUAL_DPI, dpi),
    };
    let with_longest_side = (f64::from(dpi) * LONGEST_SIDE / f64::from(size.width.max(size.height))) as u32;
    wanted.min(with_pixels(MOST_PIXELS)).min(with_longest_side).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_is_read_near_300_dpi_unless_its_size_belies_its_resolution() {
        let pages = [(1240, 1754, 150), (3307, 4677, 400), (4961, 7016, 600), (3000, 4000, 72), (900, 1200, 600)];
        assert_eq!(
            pages.map(|(width, height, dpi)| resolution(Size::new(width, height), dpi)),
            [300, 400, 300, 72, 600]
        );
        assert_eq!([20_000, 100].map(|width| resolution(Size::new(width, 64_000), 300)), [83, 150]);
    }
}
