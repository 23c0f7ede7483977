//! A document. Its pages are reached by index, so that closing it leaves nothing open.

use std::collections::BTreeMap;
use std::path::PathBuf;

use djvukit::export::annotations_json;
use djvukit::shelf::Shelf;
use djvukit::snapshot::changed_pixels;
use djvukit::{Area, Cache, Hit, Job, OpenOptions, Page, PageList, Query, Result, View};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::call::{Callback, Watch, long, quick};
use crate::convert::unless_io;
use crate::errors::raise;
use crate::file_object::{FileObject, SharedBytes};
use crate::picture::{Image, Mask, ViewArguments};
use crate::text::PageText;
use crate::values::{Edges, Given, LimitArguments, Sides, WarningFields, edges, named, sides, size, warning_fields};

/// Depth, title, target and page.
type BookmarkFields = (usize, String, String, Option<usize>);
/// Bounds, target, page and comment.
type LinkFields = (Edges, String, Option<usize>, String);
/// Page, context and boxes.
type HitFields = (usize, String, Vec<Edges>);
/// Picture, resolution across and down, whether it is complete, and warnings.
type RenderFields = (Image, (f64, f64), bool, Vec<WarningFields>);

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Document(pub djvukit::Document);

#[pymethods]
impl Document {
    #[new]
    fn new(
        source: Bound<'_, PyAny>,
        limits: LimitArguments,
        cache_bytes: Option<usize>,
        code_page: Option<&str>,
        keep_open: bool,
    ) -> PyResult<Self> {
        let (py, cache) = (source.py(), cache_bytes.map(Cache::new));
        let options =
            OpenOptions::new().limits(limits.into()).keep_open(keep_open).given(cache.as_ref(), OpenOptions::cache);
        let options = options.given(code_page.map(|name| named(py, name)).transpose()?, OpenOptions::code_page);
        if source.is_instance_of::<PyBytes>() {
            let bytes = SharedBytes(source.extract()?);
            quick(py, || options.from_source(bytes))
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

    fn files(&self) -> Vec<String> {
        self.0.files()
    }

    fn select(&self, py: Python<'_>, list: &str) -> PyResult<Vec<usize>> {
        quick(py, || list.parse::<PageList>()?.indices(&self.0))
    }

    fn check(&self, py: Python<'_>, pages: Vec<usize>, progress: Callback) -> PyResult<Vec<WarningFields>> {
        let document = self.0.clone();
        Watch::new(progress)
            .run(py, move |job| Ok(warning_fields(document.check()?.iter().chain(&document.check_pages(pages, job)?))))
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

    fn page_names(&self, index: usize) -> (Option<String>, Option<String>) {
        (self.0.page_id(index), self.0.page_label(index))
    }

    fn page_geometry(&self, py: Python<'_>, index: usize) -> PyResult<(Sides, u32, i32)> {
        quick(py, || self.0.page(index).map(|page| (sides(page.size()), page.dpi(), page.rotation().degrees())))
    }

    /// The pixel format that holds the page without loss.
    fn leanest_format(&self, py: Python<'_>, index: usize) -> PyResult<&'static str> {
        quick(py, || Ok(self.0.page(index)?.leanest_format(&View::native())?.name()))
    }

    fn render(&self, py: Python<'_>, index: usize, view: ViewArguments) -> PyResult<RenderFields> {
        let view = view.view(py)?;
        self.on_page(py, index, move |page, job| {
            let (dpi, rendered) = (page.dpi_in(&view)?, page.render(&view.cancel_with(job.token()))?);
            let (is_complete, warnings) =
                (rendered.report().is_complete(), warning_fields(rendered.report().warnings()));
            Ok((Image::of(rendered), dpi.into(), is_complete, warnings))
        })
    }

    fn thumbnail(&self, py: Python<'_>, index: usize, sides: Sides) -> PyResult<Image> {
        self.on_page(py, index, move |page, _| page.thumbnail(size(sides)).map(Image::of))
    }

    fn mask(&self, py: Python<'_>, index: usize) -> PyResult<Option<Mask>> {
        self.on_page(py, index, |page, _| Ok(page.mask()?.map(Mask)))
    }

    fn changed_pixels(&self, py: Python<'_>, index: usize, other: Self, other_index: usize) -> PyResult<Image> {
        self.on_page(py, index, move |page, _| changed_pixels(&page, &other.0.page(other_index)?).map(Image::of))
    }

    /// As a list of one page in JSON.
    fn annotations(&self, py: Python<'_>, index: usize) -> PyResult<(String, Vec<WarningFields>)> {
        quick(py, || {
            let annotations = self.0.page(index)?.annotations()?;
            let warnings = warning_fields(annotations.warnings());
            Ok((annotations_json(&self.0, &[(index, annotations)]), warnings))
        })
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

    fn search(&self, py: Python<'_>, index: usize, query: &Search) -> PyResult<Vec<HitFields>> {
        let fields = |hit: &Hit| (hit.page(), hit.context().into(), hit.boxes().iter().copied().map(edges).collect());
        quick(py, || Ok(self.0.page(index)?.search(&query.0)?.iter().map(fields).collect()))
    }

    fn check_page(&self, py: Python<'_>, index: usize) -> PyResult<Vec<WarningFields>> {
        let document = self.0.clone();
        long(py, move |_| match document.page(index) {
            Ok(page) => Ok(warning_fields(&page.check()?)),
            Err(error) => Ok(warning_fields(&[unless_io(error)?.into()])),
        })
    }
}

impl Document {
    fn on_page<T: Send + 'static>(
        &self,
        py: Python<'_>,
        index: usize,
        work: impl FnOnce(Page, &Job) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let document = self.0.clone();
        long(py, move |job| work(document.page(index)?, job))
    }
}

#[pyclass(frozen)]
pub struct Search(Query);

#[pymethods]
impl Search {
    #[new]
    fn new(
        py: Python<'_>,
        phrase: &str,
        regex: bool,
        ignore_accents: bool,
        match_case: bool,
        whole_words: bool,
    ) -> PyResult<Self> {
        let query = if regex { raise(py, Ok(Query::pattern(phrase)))? } else { Query::new(phrase) };
        Ok(Self(query.ignore_accents(ignore_accents).match_case(match_case).whole_words(whole_words)))
    }
}

/// The path of each book, and its number of pages if it can be opened.
#[pyfunction]
pub fn find_books(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Vec<(PathBuf, Option<usize>)>> {
    long(py, move |job| {
        let mut shelf = Shelf::new(&OpenOptions::new());
        paths.iter().try_for_each(|path| shelf.add(path, job))?;
        let books = shelf.books().iter().map(|book| (book.path().into(), book.page_count()));
        shelf.problems().first().map_or_else(|| Ok(books.collect()), |problem| Err(problem.clone()))
    })
}
