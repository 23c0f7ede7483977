//! Drawing a page: into a new picture, into the caller's buffer, or band by band.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::layers::Request;
use super::{Detail, Page, Rendered, Report, View};
use crate::cancel::CancelToken;
use crate::compose::{Composition, Stream};
use crate::error::{Error, Result};
use crate::geometry::{Rect, Size};
use crate::limits::Budget;
use crate::parallel;
use crate::raster::{Canvas, Image};

/// A band of this size is still in the processor's cache when the caller gets it.
const BAND_BYTES: usize = 256 << 10;
/// Each strip that a thread draws starts a pipeline of its own, which fewer rows would not repay.
const LEAST_STRIP_ROWS: u32 = 128;
const LEAST_STRIP_PIXELS: u32 = 1 << 18;

impl Page {
    /// Draws a view of the page.
    ///
    /// If the source lacks bytes but enough have arrived to show something, the picture is coarser
    /// and its [`Report`] says what is missing.
    ///
    /// ```
    /// use djvukit::{Document, View};
    ///
    /// let page = Document::open("testdata/sample.djvu")?.page(0)?;
    /// let image = page.render(&View::width(600))?;
    /// assert_eq!(image.as_bytes().len(), 600 * image.height() as usize * 3);
    /// assert!(image.report().is_complete());
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn render(&self, view: &View) -> Result<Rendered> {
        let (size, format) = (self.mapping(view)?.size(), view.format.unwrap_or_default());
        let bytes = (format.row_bytes(size.width) as u64).saturating_mul(size.height.into());
        let (limits, on_page) = (self.document().limits(), |error: Error| error.on_page(self.index()));
        limits.check_pixels(size).and_then(|()| Budget::new(limits, None).charge_bytes(bytes)).map_err(on_page)?;
        let (image, report) = self.draw(view, |painter, region| {
            let mut image = Image::zeroed(size, format);
            painter.paint(region, &mut image.as_canvas())?;
            Ok(image)
        })?;
        Ok(Rendered { image, report })
    }

    /// Draws a view into the caller's buffer, which must have the view's size: see
    /// [`mapping`](Self::mapping).
    pub fn render_into(&self, view: &View, canvas: &mut Canvas<'_>) -> Result<Report> {
        let size = self.mapping(view)?.size();
        if canvas.size() != size {
            let message = format!("the view is {size}, and the canvas is {}", canvas.size());
            return Err(Error::invalid_input(message).on_page(self.index()));
        }
        Ok(self.draw(view, |painter, region| painter.paint(region, canvas))?.1)
    }

    /// Draws a view from the top down, and hands `sink` each band of rows, so that a large page
    /// never has to be in memory. All decoding is over before the first band.
    pub fn render_bands(&self, view: &View, mut sink: impl FnMut(&Image) -> Result<()>) -> Result<Report> {
        let format = view.format.unwrap_or_default();
        let stream = |painter: &Painter<'_>, region: Rect| {
            let threads = painter.load.idle_threads() + 1;
            let (mut rows, band_rows) = match threads {
                1 => (
                    Some(painter.composition.rows(region, format)),
                    (BAND_BYTES / format.row_bytes(region.width())).max(1) as u32,
                ),
                _ => (None, strip_rows(region) * threads as u32),
            };
            let mut band = Image::zeroed(Size::new(region.width(), band_rows.min(region.height())), format);
            for top in (region.top..region.bottom).step_by(band_rows as usize) {
                band.truncate(region.bottom.abs_diff(top));
                let part = Rect::from_xywh(region.left, top, band.width(), band.height());
                match &mut rows {
                    Some(rows) => painter.pour(rows, &mut band.as_canvas())?,
                    None => painter.paint(part, &mut band.as_canvas())?,
                }
                sink(&band)?;
            }
            Ok(())
        };
        Ok(self.draw(view, stream)?.1)
    }

    fn draw<T>(&self, view: &View, paint: impl FnOnce(&Painter<'_>, Rect) -> Result<T>) -> Result<(T, Report)> {
        let (mapping, cancel) = (self.mapping(view)?, view.cancel.as_ref());
        let load = Load::join(self.document().renders_running());
        let decoded = self.with_layers(|layers| {
            cancel.map_or(Ok(()), CancelToken::check)?;
            self.document().limits().check_pixels(mapping.size())?;
            let (page, scaled) = (self.size().rotated(view.rotation), mapping.scaled_size());
            let scale = |page: u32, scaled: u32| f64::from(page) / f64::from(scaled);
            let scale = scale(page.width, scaled.width).min(scale(page.height, scaled.height));
            let draft_scale = (view.detail == Detail::Draft).then_some(scale);
            layers.decode(Request { layer: view.layer, draft_scale, cancel, may_fork: load.idle_threads() > 0 })
        })?;
        let rotation = self.rotation().then(view.rotation);
        let composition = Composition::new(decoded.scene(), self.info(), mapping.scaled_size(), rotation);
        let painted = paint(&Painter { composition, cancel, load }, mapping.region());
        Ok((painted.map_err(|error| error.on_page(self.index()))?, decoded.report))
    }
}

struct Painter<'a> {
    composition: Composition<'a>,
    cancel: Option<&'a CancelToken>,
    load: Load<'a>,
}

impl Painter<'_> {
    fn paint(&self, region: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        let threads = self.load.idle_threads() as u32 + 1;
        let rows = region.height().div_ceil(threads).max(strip_rows(region));
        let strips: Vec<_> = (region.top..).step_by(rows as usize).zip(canvas.strips(rows)).collect();
        let painted = parallel::map(strips, |(top, mut strip)| {
            let part = Rect::from_xywh(region.left, top, region.width(), strip.size().height);
            self.pour(&mut self.composition.rows(part, strip.format()), &mut strip)
        });
        painted.into_iter().collect()
    }

    fn pour(&self, rows: &mut Stream<'_>, canvas: &mut Canvas<'_>) -> Result<()> {
        for y in 0..canvas.size().height {
            self.cancel.map_or(Ok(()), CancelToken::check)?;
            rows.next_into(canvas.row_mut(y));
        }
        Ok(())
    }
}

fn strip_rows(region: Rect) -> u32 {
    // Very wide strips have fewer rows, to bound their memory.
    (LEAST_STRIP_PIXELS / region.width()).max(LEAST_STRIP_ROWS.min(16 * LEAST_STRIP_PIXELS / region.width())).max(1)
}

/// Counts a render among those running on its document. When pages are drawn side by side the
/// threads are busy already, and splitting each page further would only cost time.
struct Load<'a>(&'a AtomicUsize);

impl<'a> Load<'a> {
    fn join(running: &'a AtomicUsize) -> Self {
        running.fetch_add(1, Ordering::Relaxed);
        Self(running)
    }

    fn idle_threads(&self) -> usize {
        parallel::thread_count().saturating_sub(self.0.load(Ordering::Relaxed))
    }
}

impl Drop for Load<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}
