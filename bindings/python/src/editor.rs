//! Changing a document.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use djvukit::edit::{self, InPlace, Repair, Report, Thumbnails};
use djvukit::{OpenOptions, Result, import};
use pyo3::prelude::*;

use crate::call::{Callback, Watch, lock, quick};
use crate::document::Document;
use crate::output::Output;
use crate::text::PageText;
use crate::values::{LimitArguments, OutlineArgument, WarningFields, named, rotation, warning_fields};

#[pyclass(frozen)]
pub struct Editor(Arc<Mutex<edit::Editor>>);

impl Editor {
    fn with<T: Send>(&self, py: Python<'_>, change: impl FnOnce(&mut edit::Editor) -> Result<T> + Send) -> PyResult<T> {
        quick(py, || change(&mut lock(&self.0)))
    }
}

#[pymethods]
impl Editor {
    #[new]
    fn new(py: Python<'_>, document: Document) -> PyResult<Self> {
        quick(py, || Ok(Self(Arc::new(Mutex::new(edit::Editor::new(&document.0)?)))))
    }

    fn page_count(&self, py: Python<'_>) -> PyResult<usize> {
        self.with(py, |editor| Ok(editor.page_count()))
    }

    fn select(&self, py: Python<'_>, list: &str) -> PyResult<Vec<usize>> {
        self.with(py, |editor| editor.select(&list.parse()?))
    }

    fn keep(&self, py: Python<'_>, pages: Vec<usize>) -> PyResult<()> {
        self.with(py, |editor| editor.keep(pages))
    }

    fn delete(&self, py: Python<'_>, pages: Vec<usize>) -> PyResult<()> {
        self.with(py, |editor| editor.delete(pages))
    }

    fn insert(&self, py: Python<'_>, at: Option<usize>, document: Document) -> PyResult<()> {
        self.with(py, |editor| match at {
            Some(at) => editor.insert(at, &document.0),
            None => editor.append(&document.0),
        })
    }

    fn rotate(&self, py: Python<'_>, pages: Vec<usize>, degrees: i32) -> PyResult<()> {
        let turn = rotation(py, "degrees", degrees)?;
        self.with(py, |editor| pages.into_iter().try_for_each(|page| editor.rotate(page, turn)))
    }

    fn set_dpi(&self, py: Python<'_>, pages: Vec<usize>, dpi: u32) -> PyResult<()> {
        self.with(py, |editor| pages.into_iter().try_for_each(|page| editor.set_dpi(page, dpi)))
    }

    fn set_label(&self, py: Python<'_>, page: usize, label: Option<&str>) -> PyResult<()> {
        self.with(py, |editor| editor.set_label(page, label))
    }

    fn set_labels(&self, py: Python<'_>, labels: &str) -> PyResult<()> {
        self.with(py, |editor| editor.set_labels(&labels.parse()?))
    }

    fn set_text(&self, py: Python<'_>, page: usize, text: PageText) -> PyResult<()> {
        self.with(py, |editor| editor.set_text(page, &text.0))
    }

    fn import_text(&self, py: Python<'_>, file: &[u8], pages: Option<Vec<usize>>) -> PyResult<()> {
        self.with(py, |editor| editor.import_text(&import::text(file)?, pages.as_deref()))
    }

    fn import_annotations(&self, py: Python<'_>, file: &[u8], pages: Option<Vec<usize>>) -> PyResult<()> {
        self.with(py, |editor| editor.import_annotations(&import::annotations(file)?, pages.as_deref()))
    }

    fn set_outline(&self, py: Python<'_>, outline: OutlineArgument) -> PyResult<()> {
        self.with(py, |editor| editor.set_outline(&outline.read()?))
    }

    fn prune_outline(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, |editor| {
            editor.prune_outline();
            Ok(())
        })
    }

    fn metadata(&self, py: Python<'_>) -> PyResult<BTreeMap<String, String>> {
        self.with(py, |editor| editor.metadata())
    }

    fn set_metadata(&self, py: Python<'_>, metadata: BTreeMap<String, String>) -> PyResult<()> {
        self.with(py, |editor| editor.set_metadata(metadata))
    }

    fn set_thumbnails(&self, py: Python<'_>, side: u32) -> PyResult<()> {
        self.with(py, |editor| editor.set_thumbnails(Thumbnails::Make(side)))
    }

    fn remove(&self, py: Python<'_>, what: &str, pages: Vec<usize>) -> PyResult<()> {
        let what = named(py, what)?;
        self.with(py, |editor| editor.remove(what, pages))
    }

    /// Says what the next save does about damage.
    fn prepare(&self, py: Python<'_>, repairs: bool, is_in_place: bool) -> PyResult<()> {
        let usual = if is_in_place { Repair::Refuse } else { Repair::default() };
        self.with(py, |editor| {
            editor.set_repair(if repairs { Repair::Thorough } else { usual });
            Ok(())
        })
    }

    fn write(&self, py: Python<'_>, to: Output, progress: Callback) -> PyResult<Vec<WarningFields>> {
        let editor = Arc::clone(&self.0);
        to.fill(py, &Watch::new(progress), move |out, job| lock(&editor).job(job).write(out)).map(warnings)
    }

    fn save_indirect(&self, py: Python<'_>, path: PathBuf, progress: Callback) -> PyResult<Vec<WarningFields>> {
        let editor = Arc::clone(&self.0);
        Watch::new(progress).run(py, move |job| lock(&editor).job(job).save_indirect(path)).map(warnings)
    }

    fn replace(
        &self,
        py: Python<'_>,
        file: &HeldFile,
        is_indirect: bool,
        progress: Callback,
    ) -> PyResult<Vec<WarningFields>> {
        let (editor, book) = (Arc::clone(&self.0), lock(&file.0).take().expect("a file is replaced once"));
        let save = if is_indirect { InPlace::save_indirect } else { InPlace::save };
        Watch::new(progress).run(py, move |job| save(book, lock(&editor).job(job))).map(warnings)
    }
}

fn warnings(report: Report) -> Vec<WarningFields> {
    warning_fields(report.warnings().map(|(_, warning)| warning))
}

/// A file that no other edit can replace until this one has, or has released it.
#[pyclass(frozen)]
pub struct HeldFile(Mutex<Option<InPlace>>);

#[pymethods]
impl HeldFile {
    /// `None` while another edit holds it.
    #[staticmethod]
    fn take(py: Python<'_>, path: PathBuf, limits: LimitArguments) -> PyResult<Option<Self>> {
        let options = OpenOptions::new().limits(limits.into());
        quick(py, || Ok(InPlace::try_open(path, &options)?.map(|book| Self(Mutex::new(Some(book))))))
    }

    fn release(&self) {
        lock(&self.0).take();
    }
}
