//! PDF files as input.
//!
//! hayro interprets each page twice. The `survey` collects its `letters` and finds the `sheet` of pixels
//! that suits it; then we `draw` it, and split the result into `layers`. Links and the outline wait in the
//! `binder` until the book's pages are known.

mod binder;
mod catalog;
mod destinations;
mod draw;
mod file;
mod layers;
mod letters;
mod links;
mod meter;
mod objects;
mod sheet;
mod survey;
mod text;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use hayro_interpret::kurbo::{Affine, Rect};
use hayro_interpret::{Context, InterpreterCache, TransformExt, interpret_page};

pub(super) use self::binder::{Binder, Origin};
use self::draw::{Canvas, Painter};
use self::file::{PdfFile, Remarks};
use self::links::Link;
use self::meter::Meter;
use self::sheet::Sheet;
use self::survey::Survey;
use super::coded::Coded;
use super::input::check_size;
use super::options::EncodeOptions;
use super::page::{Content, NewPage, Text};
use super::resolution::Resolution;
use crate::codec::panics::catch_panic;
use crate::error::{Error, Result, Warning};
use crate::format::text::PageText;
use crate::geometry::Size;
use crate::limits::Budget;
use crate::raster::Image;

/// What drawing a page and finding its mask take at most, for each pixel.
const BYTES_PER_PIXEL: u64 = 10;

/// One page of a PDF, found but not yet drawn.
#[derive(Clone)]
pub(super) struct PdfPage {
    file: Arc<PdfFile>,
    index: usize,
}

/// A page that is drawn, with what came along.
pub(super) struct DrawnPage {
    pub(super) drawing: Drawing,
    text: PageText,
    links: Vec<Link>,
}

#[derive(Clone)]
pub(super) struct Drawing {
    canvas: Canvas,
    sheet: Sheet,
}

/// The pages of a PDF, with their labels. The caller catches panics.
pub(super) fn pages(bytes: Vec<u8>, path: Option<&Path>) -> Result<Vec<NewPage>> {
    let file = Arc::new(PdfFile::open(bytes, path)?);
    let page = |(index, label)| NewPage::of(Content::InPdf(PdfPage { file: file.clone(), index })).label(label);
    Ok(catalog::labels(file.pdf()).into_iter().enumerate().map(page).collect())
}

/// Draws a page of a PDF and gives it its text. Its annotations go with its origin. Other pages stay as they are.
pub(super) fn unfold(
    mut page: NewPage,
    options: &EncodeOptions,
    warnings: &mut Vec<Warning>,
) -> Result<(NewPage, Option<Origin>)> {
    let Content::InPdf(source) = page.content else { return Ok((page, None)) };
    let dpi = page.dpi.map(|dpi| Resolution::new(Some(dpi), warnings).written());
    let DrawnPage { drawing, text, links } = source.draw(dpi, &options.budget(), warnings)?;
    if options.tidies() && !(text.is_empty() && links.is_empty() && page.annotations.is_empty()) {
        return Err(Error::invalid_input("its text and links would not fit a page that is straightened or cut"));
    }
    (page.content, page.dpi) = (Content::Drawn(Box::new(drawing)), None);
    page.text = page.text.or((!text.is_empty()).then_some(Text::Placed(text)));
    let annotations = std::mem::take(&mut page.annotations);
    Ok((page, Some(Origin { file: source.file, index: source.index, links, annotations })))
}

impl PdfPage {
    pub(super) fn path(&self) -> Option<&Path> {
        self.file.path()
    }

    /// As far as it is known without drawing.
    pub(super) fn pixels(&self, dpi: Option<u32>) -> u64 {
        catch_panic(|| Ok(Sheet::likely_pixels(&self.file.pdf().pages()[self.index], dpi))).unwrap_or(0)
    }

    /// Without `dpi`, a scan is drawn at its own resolution.
    pub(super) fn draw(&self, dpi: Option<u32>, budget: &Budget, warnings: &mut Vec<Warning>) -> Result<DrawnPage> {
        catch_panic(|| {
            let (page, cache, remarks) =
                (self.file.page(self.index, budget)?, InterpreterCache::new(), Remarks::default());
            let context = |scale: Affine, frame: Rect| {
                let transform = scale * page.initial_transform(true).to_kurbo();
                Context::new(transform, frame, &cache, page.xref(), remarks.settings())
            };
            let (frame, _) = sheet::measure(page);
            let mut survey = Survey::new(frame, budget.fresh());
            Meter::watch(&mut survey, Survey::meter, |survey| {
                interpret_page(page, &mut context(Affine::IDENTITY, frame), survey);
            })?;

            let sheet = Sheet::new(page, &survey, dpi, &remarks);
            check_size(sheet.size, &budget.limits)?;
            let memory = budget.fresh().charge_bytes(sheet.size.area() * BYTES_PER_PIXEL);
            memory.map_err(|error| error.about(format_args!("drawing {}", sheet.size)))?;
            let frame = Rect::new(0.0, 0.0, sheet.size.width.into(), sheet.size.height.into());
            let mut painter = Painter::new(sheet, budget.fresh());
            Meter::watch(&mut painter, Painter::meter, |painter| {
                interpret_page(page, &mut context(sheet.to_pixels, frame), painter);
            })?;

            if survey.letters.unknown > survey.letters.all.len() / 2 {
                remarks.add("the PDF does not say which characters most glyphs are, so text is missing".into());
            }
            warnings.extend(remarks.warnings());
            let links = links::read(page, self.index, &sheet, &self.file.destinations, &budget.limits)?;
            let text = text::arrange(survey.letters.all, &sheet);
            Ok(DrawnPage { drawing: Drawing { canvas: painter.into_canvas(), sheet }, text, links })
        })
    }
}

impl Drawing {
    pub(super) fn size(&self) -> Size {
        self.sheet.size
    }

    /// The page as one picture, and its resolution.
    pub(super) fn into_picture(self) -> Result<(Image, Option<u32>)> {
        Ok((self.canvas.into_image()?, Some(self.sheet.dpi)))
    }

    pub(super) fn code(
        self,
        options: &EncodeOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Resolution, (Size, Coded))> {
        let dpi = Resolution::new(Some(self.sheet.dpi), warnings);
        Ok((dpi, (self.size(), layers::code(self.canvas, &self.sheet, dpi, options)?)))
    }
}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drawing").field("sheet", &self.sheet).finish_non_exhaustive()
    }
}

impl fmt::Debug for PdfPage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PdfPage").field("path", &self.path()).field("index", &self.index).finish()
    }
}
