//! Making a document.

use std::collections::BTreeMap;
use std::mem;
use std::path::PathBuf;
use std::sync::Mutex;

use djvukit::encode::{self, EncodeOptions, Mode, NewPage, PageReport};
use djvukit::{Result, import};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::call::{Callback, Watch, lock, long, quick};
use crate::errors::invalid_input;
use crate::output::Output;
use crate::picture::Image;
use crate::text::PageText;
use crate::values::{Given, LimitArguments, OutlineArgument, Sides, WarningFields, named, sides, warning_fields};

#[derive(FromPyObject)]
pub enum Picture {
    Pixels(Image),
    FileBytes(PyBackedBytes),
    FileOrFolder(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct PageArguments {
    dpi: Option<u32>,
    mode: Option<String>,
    quality: Option<u8>,
    /// Like the text, it goes to the first page.
    label: Option<String>,
    text: Option<PageText>,
}

/// The pages of one picture, file or folder.
#[pyclass(frozen)]
pub struct NewPages(Mutex<encode::NewPages>);

impl NewPages {
    fn take(&self) -> encode::NewPages {
        mem::take(&mut lock(&self.0))
    }

    fn with<T: Send>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut encode::NewPages) -> Result<T> + Send,
    ) -> PyResult<T> {
        quick(py, || change(&mut lock(&self.0)))
    }
}

#[pymethods]
impl NewPages {
    #[new]
    fn new(py: Python<'_>, picture: Picture) -> PyResult<Self> {
        long(py, move |_| {
            let mut pages = encode::NewPages::new();
            match picture {
                Picture::Pixels(image) => pages.extend([NewPage::new(djvukit::Image::clone(&image.0))]),
                Picture::FileBytes(bytes) => pages.extend(NewPage::all_in_bytes(&bytes[..])?),
                Picture::FileOrFolder(path) => drop(pages.add_path(path)?),
            }
            Ok(Self(Mutex::new(pages)))
        })
    }

    /// The file of each page.
    fn paths(&self) -> Vec<Option<PathBuf>> {
        lock(&self.0).as_slice().iter().map(|page| page.path().map(PathBuf::from)).collect()
    }

    fn select(&self, py: Python<'_>, list: &str) -> PyResult<()> {
        self.with(py, |pages| pages.select(&list.parse()?))
    }

    fn import_text(&self, py: Python<'_>, file: &[u8]) -> PyResult<()> {
        self.with(py, |pages| pages.set_text(import::text(file)?))
    }

    fn set_masks(&self, py: Python<'_>, masks: &Self) -> PyResult<()> {
        self.with(py, |pages| pages.set_masks(masks.take()))
    }

    fn set_backgrounds(&self, py: Python<'_>, backgrounds: &Self) -> PyResult<()> {
        self.with(py, |pages| pages.set_backgrounds(backgrounds.take()))
    }

    fn describe(&self, py: Python<'_>, mut arguments: PageArguments) -> PyResult<()> {
        let mode: Option<Mode> = arguments.mode.as_ref().map(|mode| named(py, mode)).transpose()?;
        let described = self.take().into_iter().map(|page| {
            let page = page.given(arguments.dpi, NewPage::dpi).given(arguments.quality, NewPage::quality);
            let page = page.given(mode, NewPage::mode).given(arguments.label.take(), NewPage::label);
            page.given(arguments.text.take().map(|text| text.0), NewPage::text)
        });
        lock(&self.0).extend(described);
        Ok(())
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct EncodeArguments {
    mode: String,
    lossy: bool,
    quality: Option<u8>,
    photo_bytes: Option<u64>,
    background_dpi: Option<u32>,
    deskew: bool,
    cut_borders: bool,
    effort: String,
    limits: LimitArguments,
    metadata: BTreeMap<String, String>,
    outline: Option<OutlineArgument>,
}

/// Mode, size, dpi and warnings.
type ReportFields = (&'static str, Sides, u32, Vec<WarningFields>);

#[pyclass]
pub struct DocumentBuilder {
    /// A call that fails does not put it back.
    builder: Option<encode::DocumentBuilder>,
    watch: Watch,
}

impl DocumentBuilder {
    fn take(&mut self, py: Python<'_>) -> PyResult<encode::DocumentBuilder> {
        self.builder.take().ok_or_else(|| invalid_input(py, "the document has been saved already"))
    }
}

#[pymethods]
impl DocumentBuilder {
    #[new]
    fn new(py: Python<'_>, arguments: EncodeArguments, progress: Callback) -> PyResult<Self> {
        let watch = Watch::new(progress);
        let options = EncodeOptions::new()
            .mode(named(py, &arguments.mode)?)
            .effort(named(py, &arguments.effort)?)
            .lossy(arguments.lossy)
            .deskew(arguments.deskew)
            .cut_borders(arguments.cut_borders)
            .given(arguments.quality, EncodeOptions::quality)
            .given(arguments.photo_bytes, EncodeOptions::photo_bytes)
            .given(arguments.background_dpi, EncodeOptions::background_dpi)
            .limits(arguments.limits.into())
            .job(watch.job());
        let mut builder = encode::DocumentBuilder::new(options);
        quick(py, || {
            builder.set_metadata(arguments.metadata)?;
            arguments.outline.map_or(Ok(()), |outline| builder.set_outline(&outline.read()?))
        })?;
        Ok(Self { builder: Some(builder), watch })
    }

    /// A lone page waits for a few others, so that they are coded side by side.
    fn push(&mut self, py: Python<'_>, all: Vec<Bound<'_, NewPages>>) -> PyResult<()> {
        let (mut builder, mut pages) =
            (self.take(py)?, Vec::from_iter(all.iter().flat_map(|pages| pages.get().take())));
        let pushed = self.watch.run(py, move |_| {
            if pages.len() == 1 { builder.push(pages.remove(0)) } else { builder.push_all(pages) }.map(|()| builder)
        });
        self.builder = Some(pushed?);
        Ok(())
    }

    fn write(&mut self, py: Python<'_>, to: Output) -> PyResult<Vec<ReportFields>> {
        let builder = self.take(py)?;
        let fields = |page: &PageReport| (page.mode.name(), sides(page.size), page.dpi, warning_fields(&page.warnings));
        Ok(to.fill(py, &self.watch, |out, _| builder.write(out))?.iter().map(fields).collect())
    }
}
