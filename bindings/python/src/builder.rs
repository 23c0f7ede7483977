//! Making a document.

use std::collections::BTreeMap;
use std::path::PathBuf;

use djvukit::encode::{self, Effort, EncodeOptions, Mode, NewPage, PageReport};
use djvukit::{Bookmark, Outline};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::call::{invalid_input, long, quick};
use crate::picture::Image;
use crate::text::PageText;
use crate::values::{Given, Named, Sides, WarningFields, sides, warning_fields};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct EncodeArguments {
    mode: String,
    lossy: bool,
    quality: Option<u8>,
    photo_bytes: Option<u64>,
    effort: String,
}

#[derive(FromPyObject)]
pub enum Picture {
    Pixels(Py<Image>),
    FileBytes(PyBackedBytes),
    File(PathBuf),
}

#[derive(FromPyObject)]
pub struct BookmarkArguments {
    title: String,
    target: String,
    children: Vec<Self>,
}

impl From<BookmarkArguments> for Bookmark {
    fn from(arguments: BookmarkArguments) -> Self {
        let mut bookmark = Self::new(arguments.title, arguments.target);
        bookmark.children = arguments.children.into_iter().map(Self::from).collect();
        bookmark
    }
}

/// Mode, size, dpi and warnings.
type ReportFields = (&'static str, Sides, u32, Vec<WarningFields>);

#[pyclass]
pub struct DocumentBuilder(Option<encode::DocumentBuilder>);

#[pymethods]
impl DocumentBuilder {
    #[new]
    fn new(
        py: Python<'_>,
        options: EncodeArguments,
        metadata: BTreeMap<String, String>,
        bookmarks: Vec<BookmarkArguments>,
    ) -> PyResult<Self> {
        let options = EncodeOptions::new()
            .mode(Mode::named(py, &options.mode)?)
            .effort(Effort::named(py, &options.effort)?)
            .lossy(options.lossy)
            .given(options.quality, EncodeOptions::quality)
            .given(options.photo_bytes, EncodeOptions::photo_bytes);
        let mut builder = encode::DocumentBuilder::new(options);
        let outline = Outline::from(bookmarks.into_iter().map(Bookmark::from).collect::<Vec<_>>());
        quick(py, || builder.set_metadata(metadata).and_then(|()| builder.set_outline(&outline)))?;
        Ok(Self(Some(builder)))
    }

    /// A file may hold many pages. The label and the text go to the first.
    fn push(
        &mut self,
        py: Python<'_>,
        picture: Picture,
        dpi: Option<u32>,
        mut label: Option<String>,
        mut text: Option<Py<PageText>>,
    ) -> PyResult<()> {
        let builder = self.0.as_mut().ok_or_else(|| finished(py))?;
        long(py, |_| {
            let pages = match &picture {
                Picture::Pixels(image) => vec![NewPage::new(image.get().0.clone())],
                Picture::FileBytes(bytes) => NewPage::all_in_bytes(&bytes[..])?,
                Picture::File(path) => NewPage::all_in_file(path)?,
            };
            pages.into_iter().try_for_each(|page| {
                let page = page.given(dpi, NewPage::dpi).given(label.take(), NewPage::label);
                builder.push(page.given(text.take().map(|text| text.get().0.clone()), NewPage::text))
            })
        })
    }

    fn save(&mut self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<ReportFields>> {
        let builder = self.0.take().ok_or_else(|| finished(py))?;
        let fields = |page: &PageReport| (page.mode.name(), sides(page.size), page.dpi, warning_fields(&page.warnings));
        long(py, |_| Ok(builder.save(path)?.iter().map(fields).collect()))
    }
}

fn finished(py: Python<'_>) -> PyErr {
    invalid_input(py, "the document has been saved already".into())
}
