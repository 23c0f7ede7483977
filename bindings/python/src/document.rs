//! A document. Its pages are reached by index, so that closing it leaves nothing open.

use std::collections::BTreeMap;
use std::path::PathBuf;

use djvukit::export::pdf::{Converter, MaskCodec};
use djvukit::{Area, Cache, ErrorKind, Hit, OpenOptions, Query};
use pyo3::prelude::*;

use crate::call::{exception, long, quick};
use crate::file_object::FileObject;
use crate::picture::{Image, Mask, ViewArguments};
use crate::text::PageText;
use crate::values::{Edges, Given, LimitArguments, Named, Sides, WarningFields, edges, sides, size, warning_fields};

/// Depth, title, target and page.
type BookmarkFields = (usize, String, String, Option<usize>);
/// Bounds, target, page and comment.
type LinkFields = (Edges, String, Option<usize>, String);
/// Page, context and boxes.
type HitFields = (usize, String, Vec<Edges>);

#[pyclass(frozen)]
pub struct Document(djvukit::Document);

#[pymethods]
impl Document {
    #[new]
    fn new(source: Bound<'_, PyAny>, limits: LimitArguments, cache_bytes: Option<usize>) -> PyResult<Self> {
        let (py, cache) = (source.py(), cache_bytes.map(Cache::new));
        let options = OpenOptions::new().limits(limits.into()).given(cache.as_ref(), OpenOptions::cache);
        if let Ok(bytes) = source.extract::<&[u8]>() {
            quick(py, || options.from_bytes(bytes))
        } else if let Ok(path) = source.extract::<PathBuf>() {
            quick(py, || options.open(path))
        } else {
            let file = FileObject::new(source)?;
            quick(py, || options.from_source(file))
        }
        .map(Self)
    }

    fn kind(&self) -> &'static str {
        self.0.kind().name()
    }

    fn page_count(&self) -> usize {
        self.0.page_count()
    }

    fn warnings(&self) -> Vec<WarningFields> {
        warning_fields(self.0.warnings())
    }

    fn check(&self, py: Python<'_>) -> PyResult<Vec<WarningFields>> {
        long(py, |_| Ok(warning_fields(&self.0.check()?)))
    }

    fn metadata(&self, py: Python<'_>) -> PyResult<BTreeMap<String, String>> {
        quick(py, || self.0.metadata())
    }

    fn outline(&self, py: Python<'_>) -> PyResult<Vec<BookmarkFields>> {
        quick(py, || {
            let page = |target: &str| self.0.resolve_link(target, None);
            let outline = self.0.outline()?;
            Ok(outline.iter().map(|(depth, b)| (depth, b.title.clone(), b.target.clone(), page(&b.target))).collect())
        })
    }

    fn write_pdf(
        &self,
        py: Python<'_>,
        path: PathBuf,
        pages: Option<Vec<usize>>,
        quality: Option<u8>,
        mask_codec: &str,
    ) -> PyResult<(Vec<PyErr>, Vec<WarningFields>)> {
        let converter = Converter::new(&self.0).mask_codec(MaskCodec::named(py, mask_codec)?);
        let converter = converter.given(pages, Converter::pages).given(quality, Converter::quality);
        let report = long(py, |cancel| converter.cancel_with(cancel).save(path))?;
        let failures = report.failures().iter().map(|failure| exception(py, failure)).collect::<PyResult<_>>()?;
        Ok((failures, warning_fields(report.warnings())))
    }

    fn page_names(&self, index: usize) -> (Option<String>, Option<String>) {
        (self.0.page_id(index), self.0.page_label(index))
    }

    fn page_geometry(&self, py: Python<'_>, index: usize) -> PyResult<(Sides, u32, i32)> {
        quick(py, || self.0.page(index).map(|page| (sides(page.size()), page.dpi(), page.rotation().degrees())))
    }

    fn render(&self, py: Python<'_>, index: usize, view: ViewArguments) -> PyResult<(Image, bool, Vec<WarningFields>)> {
        let view = view.view(py)?;
        let rendered = long(py, |cancel| self.0.page(index)?.render(&view.cancel_with(cancel)))?;
        let (is_complete, warnings) = (rendered.report().is_complete(), warning_fields(rendered.report().warnings()));
        Ok((Image(rendered.into_image()), is_complete, warnings))
    }

    fn thumbnail(&self, py: Python<'_>, index: usize, sides: Sides) -> PyResult<Image> {
        long(py, |_| self.0.page(index)?.thumbnail(size(sides))).map(Image)
    }

    fn mask(&self, py: Python<'_>, index: usize) -> PyResult<Option<Mask>> {
        long(py, |_| Ok(self.0.page(index)?.mask()?.map(Mask)))
    }

    fn text(&self, py: Python<'_>, index: usize) -> PyResult<PageText> {
        quick(py, || self.0.page(index)?.text()).map(PageText)
    }

    fn links(&self, py: Python<'_>, index: usize) -> PyResult<Vec<LinkFields>> {
        let fields = |link: &Area| {
            let page = self.0.resolve_link(&link.target, Some(index));
            (edges(link.shape.bounds()), link.target.clone(), page, link.comment.clone())
        };
        quick(py, || Ok(self.0.page(index)?.annotations()?.links().map(fields).collect()))
    }

    fn search(&self, py: Python<'_>, index: usize, phrase: &str, ignore_accents: bool) -> PyResult<Vec<HitFields>> {
        let fields = |hit: &Hit| (hit.page(), hit.context().into(), hit.boxes().iter().copied().map(edges).collect());
        let query = Query::new(phrase).ignore_accents(ignore_accents);
        quick(py, || Ok(self.0.page(index)?.search(&query)?.iter().map(fields).collect()))
    }

    fn check_page(&self, py: Python<'_>, index: usize) -> PyResult<Vec<WarningFields>> {
        long(py, |_| match self.0.page(index) {
            Ok(page) => Ok(warning_fields(&page.check()?)),
            Err(error) if error.kind() == ErrorKind::Io => Err(error),
            Err(damage) => Ok(warning_fields(&[damage.into()])),
        })
    }
}
