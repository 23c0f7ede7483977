//! Pouring a composition's rows into pixels, in strips that idle threads may take.

use crate::cancel::CancelToken;
use crate::compose::{Composition, Stream};
use crate::error::Result;
use crate::geometry::{Rect, Size};
use crate::parallel;
use crate::pipeline::{Pipeline, Spares, Turn};
use crate::raster::{Canvas, Image, PixelFormat};

/// A band of this size is still in the processor's cache when the caller gets it.
const BAND_BYTES: usize = 256 << 10;
/// The most that other threads draw ahead of the band whose turn it is.
pub(super) const BYTES_AHEAD: u64 = 8 << 20;
/// A thread that takes a strip starts row streams of its own, which fewer rows would not repay.
const LEAST_STRIP_ROWS: u32 = 128;
const LEAST_STRIP_PIXELS: u32 = 1 << 18;

pub(super) struct Drawing<'a> {
    pub(super) composition: Composition<'a>,
    pub(super) region: Rect,
    pub(super) cancel: Option<&'a CancelToken>,
}

/// One thread's place in a drawing. While it gets each strip in turn, it goes on with the same streams, so that
/// cutting the work costs nothing when the other threads are busy.
struct Pen<'a> {
    drawing: &'a Drawing<'a>,
    /// The rows from some row down, and that row.
    rest: Option<(Stream<'a>, i32)>,
}

impl Drawing<'_> {
    pub(super) fn fill(&self, canvas: &mut Canvas<'_>) -> Result<()> {
        let (region, mut pen) = (self.region, self.pen());
        let rows = region.height().div_ceil(parallel::thread_count() as u32).max(self.least_strip_rows());
        if rows >= region.height() {
            return pen.draw(region.top, canvas);
        }
        Pipeline::new((region.top..).step_by(rows as usize).zip(canvas.strips(rows))).run_in_turn(
            |(top, mut strip)| self.pen().draw(top, &mut strip),
            |turn| match turn {
                Turn::Untouched((top, mut strip)) => pen.draw(top, &mut strip),
                Turn::Done(outcome) => outcome,
            },
        )
    }

    pub(super) fn bands(&self, format: PixelFormat, sink: &mut dyn FnMut(&Image) -> Result<()>) -> Result<()> {
        let (region, row_bytes) = (self.region, format.row_bytes(self.region.width()));
        let band_rows = band_rows(row_bytes, region.height());
        let strip_rows = self.least_strip_rows().next_multiple_of(band_rows);
        let (mut pen, mut band) = (self.pen(), self.blank(format, band_rows, region.top));
        let tops = (region.top..region.bottom).step_by(strip_rows as usize);
        let spares = Spares::new();
        Pipeline::new(tops).memory(BYTES_AHEAD, |_| row_bytes as u64 * u64::from(strip_rows)).run_in_turn(
            |top| {
                let mut strip = spares.take().unwrap_or_else(|| self.blank(format, strip_rows, top));
                strip.truncate(region.bottom.abs_diff(top));
                self.pen().draw(top, &mut strip.as_canvas()).map(|()| strip)
            },
            |turn| match turn {
                Turn::Done(strip) => strip.and_then(|strip| sink(&strip).map(|()| spares.give_back(strip))),
                Turn::Untouched(top) => pen.draw_bands(top, strip_rows, &mut band, sink),
            },
        )
    }

    /// Has `code` compress each band of `band_rows` rows on the thread that drew it, while it is in that one's cache.
    #[cfg(feature = "image-files")]
    pub(super) fn coded_bands<T: Send>(
        &self,
        format: PixelFormat,
        band_rows: u32,
        code: &(dyn Fn(&[u8]) -> T + Sync),
        sink: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<()> {
        /// What is usually left of the pixels' bytes.
        const SHRINKAGE: u64 = 8;
        const STRIPS_PER_THREAD: u32 = 8;
        let (region, least) = (self.region, self.least_strip_rows());
        let share = region.height() / (STRIPS_PER_THREAD * parallel::thread_count() as u32);
        let strip_rows = share.clamp(least, 4 * least).next_multiple_of(band_rows);
        let (mut pen, mut band) = (self.pen(), self.blank(format, band_rows, region.top));
        let weight = band.stride() as u64 * u64::from(strip_rows) / SHRINKAGE;
        let tops = (region.top..region.bottom).step_by(strip_rows as usize);
        Pipeline::new(tops).memory(BYTES_AHEAD, |_| weight).run_in_turn(
            |top| {
                let mut coded = Vec::new();
                let drawn =
                    self.pen().draw_bands(top, strip_rows, &mut self.blank(format, band_rows, top), &mut |band| {
                        coded.push(code(band.as_bytes()));
                        Ok(())
                    });
                drawn.map(|()| coded)
            },
            |turn| match turn {
                Turn::Done(coded) => coded?.into_iter().try_for_each(&mut *sink),
                Turn::Untouched(top) => {
                    pen.draw_bands(top, strip_rows, &mut band, &mut |band| sink(code(band.as_bytes())))
                }
            },
        )
    }

    /// Room for so many rows from `top` on, or for those that are left.
    fn blank(&self, format: PixelFormat, rows: u32, top: i32) -> Image {
        Image::zeroed(Size::new(self.region.width(), rows.min(self.region.bottom.abs_diff(top))), format)
    }

    fn pen(&self) -> Pen<'_> {
        Pen { drawing: self, rest: None }
    }

    fn least_strip_rows(&self) -> u32 {
        let width = self.region.width();
        // Very wide strips have fewer rows, to bound their memory.
        (LEAST_STRIP_PIXELS / width).max(LEAST_STRIP_ROWS.min(16 * LEAST_STRIP_PIXELS / width)).max(1)
    }
}

/// How many rows of a picture make a band.
pub(crate) fn band_rows(row_bytes: usize, height: u32) -> u32 {
    (BAND_BYTES / row_bytes).clamp(1, height as usize) as u32
}

impl Pen<'_> {
    /// Draws a strip into one `band` again and again. That is cut short at the end of the region.
    fn draw_bands(
        &mut self,
        top: i32,
        rows: u32,
        band: &mut Image,
        sink: &mut dyn FnMut(&Image) -> Result<()>,
    ) -> Result<()> {
        let bottom = self.drawing.region.bottom;
        (top..bottom.min(top.saturating_add_unsigned(rows))).step_by(band.height() as usize).try_for_each(|top| {
            band.truncate(bottom.abs_diff(top));
            self.draw(top, &mut band.as_canvas())?;
            sink(band)
        })
    }

    fn draw(&mut self, top: i32, canvas: &mut Canvas<'_>) -> Result<()> {
        let Drawing { composition, region, cancel } = self.drawing;
        let mut rows = match self.rest.take() {
            Some((rows, next)) if next == top => rows,
            _ => composition.rows(Rect { top, ..*region }, canvas.format()),
        };
        for y in 0..canvas.size().height {
            cancel.map_or(Ok(()), CancelToken::check)?;
            rows.next_into(canvas.row_mut(y));
        }
        self.rest = Some((rows, top + canvas.size().height as i32));
        Ok(())
    }
}
