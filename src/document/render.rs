//! Drawing a page: into a new picture, into the caller's buffer, or band by band.

use super::drawing::{BYTES_AHEAD, Drawing};
use super::layers::Request;
use super::{Detail, Document, Page, Rendered, Report, View};
use crate::cancel::CancelToken;
use crate::compose::Composition;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::pipeline::Pipeline;
use crate::raster::{Canvas, Image};

/// What the pages that are drawn side by side may take together.
const PAGES_BUDGET: u64 = 192 << 20;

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
        if isize::try_from(bytes).is_err() {
            let message = format!("a picture of {size} does not fit in this machine's memory; draw it in bands");
            return Err(on_page(Error::invalid_input(message)));
        }
        let (image, report) = self.draw(view, |drawing| {
            let mut image = Image::zeroed(size, format);
            drawing.fill(&mut image.as_canvas())?;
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
        Ok(self.draw(view, |drawing| drawing.fill(canvas))?.1)
    }

    /// Draws a view from the top down, and hands `sink` each band of rows, so that a large page
    /// never has to be in memory. All decoding is over before the first band.
    pub fn render_bands(&self, view: &View, mut sink: impl FnMut(&Image) -> Result<()>) -> Result<Report> {
        Ok(self.draw(view, |drawing| drawing.bands(view.format.unwrap_or_default(), &mut sink))?.1)
    }

    /// As [`render_bands`](Self::render_bands), with bands of `rows` rows that are compressed side by side.
    #[cfg(feature = "image-files")]
    pub(crate) fn render_coded<T: Send>(
        &self,
        view: &View,
        rows: u32,
        code: &(dyn Fn(&[u8]) -> T + Sync),
        sink: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<Report> {
        Ok(self.draw(view, |drawing| drawing.coded_bands(view.format.unwrap_or_default(), rows, code, sink))?.1)
    }

    fn draw<T>(&self, view: &View, paint: impl FnOnce(&Drawing<'_>) -> Result<T>) -> Result<(T, Report)> {
        let (mapping, decoded) = (self.mapping(view)?, self.decoded(self.request(view)?)?);
        let (size, rotation) = (mapping.scaled_size(), self.rotation().then(view.rotation));
        let composition = Composition::for_screen(decoded.scene(), self.info(), size, rotation, view.screen);
        let painted = paint(&Drawing { composition, region: mapping.region(), cancel: view.cancel.as_ref() });
        Ok((painted.map_err(|error| error.on_page(self.index()))?, decoded.report))
    }

    /// What to decode for a view, unless it is cancelled or past the limits.
    pub(super) fn request<'a>(&self, view: &'a View) -> Result<Request<'a>> {
        let (mapping, cancel) = (self.mapping(view)?, view.cancel.as_ref());
        let allowed = cancel.map_or(Ok(()), CancelToken::check);
        let allowed = allowed.and_then(|()| self.document().limits().check_pixels(mapping.size()));
        allowed.map_err(|error| error.on_page(self.index()))?;
        let (page, scaled) = (self.size().rotated(view.rotation), mapping.scaled_size());
        let scale = |page: u32, scaled: u32| f64::from(page) / f64::from(scaled);
        let scale = scale(page.width, scaled.width).min(scale(page.height, scaled.height));
        Ok(Request { layer: view.layer, draft_scale: (view.detail == Detail::Draft).then_some(scale), cancel })
    }

    /// About the most that drawing a view in bands takes: two bytes for each sample of a colour layer, a bit for each
    /// pixel of the mask, and the rows that are drawn ahead.
    fn working_bytes(&self, view: &View) -> Result<u64> {
        let color_pixels: u64 = self.layers()?.iter().filter_map(|layer| layer.size).map(|size| size.area()).sum();
        let size = self.mapping(view)?.size();
        let row_bytes = view.format.map_or_else(|| self.leanest_format(view), Ok)?.row_bytes(size.width) as u64;
        Ok(6 * color_pixels + self.size().area() / 8 + BYTES_AHEAD.min(row_bytes * u64::from(size.height)))
    }
}

impl Document {
    /// A [`Pipeline`] over these pages, for work that draws this view of each in bands. It takes on only as many pages
    /// at once as fit in about 200 MB, however many threads there are.
    pub fn page_pipeline<'a>(
        &'a self,
        indices: impl IntoIterator<Item = usize>,
        view: &'a View,
    ) -> Pipeline<'a, impl Iterator<Item = Result<Page>>> {
        let weigh = |page: &Result<Page>| page.as_ref().map_or(0, |page| page.working_bytes(view).unwrap_or(0));
        Pipeline::new(Vec::from_iter(indices).into_iter().map(|index| self.page(index))).memory(PAGES_BUDGET, weigh)
    }
}
