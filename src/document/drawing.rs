//! Pouring a composition's rows into pixels, in strips that idle threads may take.

use crate::cancel::CancelToken;
use crate::compose::{Composition, Stream};
use crate::error::Result;
use crate::geometry::{Rect, Size};
use crate::parallel;
use crate::pipeline::{Pipeline, Turn};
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
        let (region, mut pen) = (self.region, self.pen());
        let row_bytes = format.row_bytes(region.width());
        let band_rows = (BAND_BYTES / row_bytes).clamp(1, region.height() as usize) as u32;
        let strip_rows = self.least_strip_rows().next_multiple_of(band_rows);
        let blank = |rows: u32, top: i32| {
            Image::zeroed(Size::new(region.width(), rows.min(region.bottom.abs_diff(top))), format)
        };
        let mut band = blank(band_rows, region.top);
        let tops = (region.top..region.bottom).step_by(strip_rows as usize);
        Pipeline::new(tops).memory(BYTES_AHEAD, |_| row_bytes as u64 * u64::from(strip_rows)).run_in_turn(
            |top| {
                let mut strip = blank(strip_rows, top);
                self.pen().draw(top, &mut strip.as_canvas()).map(|()| strip)
            },
            |turn| match turn {
                Turn::Done(strip) => sink(&strip?),
                Turn::Untouched(top) => {
                    (top..region.bottom.min(top + strip_rows as i32)).step_by(band_rows as usize).try_for_each(|top| {
                        band.truncate(region.bottom.abs_diff(top));
                        pen.draw(top, &mut band.as_canvas())?;
                        sink(&band)
                    })
                }
            },
        )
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

impl Pen<'_> {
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
