//! The long calls on a whole document.

use std::collections::BTreeMap;
use std::io::Write;

use djvukit::export::TextOptions;
use djvukit::export::pdf::Converter;
use djvukit::ocr::{Recognizer, Tesseract};
use djvukit::optimize::Optimizer;
use djvukit::snapshot::Snapshot;
use djvukit::{Error, ErrorKind, Job, Result};
use pyo3::prelude::*;

use crate::call::{Callback, Watch, quick};
use crate::document::Document;
use crate::errors::exceptions;
use crate::output::Output;
use crate::text::PageText;
use crate::values::{Given, WarningFields, named, warning_fields};

/// The failures of pages, and lesser damage.
type Losses = (Vec<PyErr>, Vec<WarningFields>);
/// Page, subject, before, after and description.
type DifferenceFields = (Option<usize>, String, Option<String>, Option<String>, String);
/// The new texts, the pages that were kept and those that are blank.
type RecognitionFields = (BTreeMap<usize, PageText>, Vec<usize>, Vec<usize>, Losses);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct PdfArguments {
    pages: Vec<usize>,
    texts: BTreeMap<usize, PageText>,
    quality: Option<u8>,
    mask_codec: String,
    image_codec: String,
    layer: String,
    gray: bool,
    crop: bool,
    pdfa: bool,
}

#[pyfunction]
pub fn write_pdf(
    py: Python<'_>,
    document: Document,
    to: Output,
    options: PdfArguments,
    progress: Callback,
) -> PyResult<Losses> {
    let (masks, images) = (named(py, &options.mask_codec)?, named(py, &options.image_codec)?);
    let layer = named(py, &options.layer)?;
    let report = to.fill(py, &Watch::new(progress), move |out, job| {
        let texts = options.texts.into_iter().map(|(page, text)| (page, text.0)).collect();
        let converter = Converter::new(&document.0).pages(options.pages).texts(&texts).job(job);
        let converter = converter.mask_codec(masks).image_codec(images).given(options.quality, Converter::quality);
        converter.layer(layer).gray(options.gray).crop(options.crop).pdfa(options.pdfa).write(out)
    })?;
    Ok((exceptions(py, report.failures())?, warning_fields(report.warnings())))
}

#[pyfunction]
pub fn write_text(
    py: Python<'_>,
    document: Document,
    to: Output,
    pages: Vec<usize>,
    format: &str,
    join_hyphens: bool,
    progress: Callback,
) -> PyResult<Losses> {
    let options = TextOptions::new(named(py, format)?).join_hyphens(join_hyphens);
    let (failures, warnings) = to.fill(py, &Watch::new(progress), move |out: &mut dyn Write, job: &Job| {
        let (mut failures, mut warnings) = (Vec::new(), Vec::new());
        options.write_pages(&document.0, pages, job, out, |text| -> Result<()> {
            match text {
                Ok(text) => warnings.extend(warning_fields(text.warnings())),
                Err(error) => failures.push(unless_io(error)?),
            }
            Ok(())
        })?;
        Ok((failures, warnings))
    })?;
    Ok((exceptions(py, &failures)?, warnings))
}

/// Damage costs only its page, but a failure to read ends the call.
pub fn unless_io(error: Error) -> Result<Error> {
    if error.kind() == ErrorKind::Io { Err(error) } else { Ok(error) }
}

/// The bytes before and after, and the warnings.
#[pyfunction]
pub fn optimize(
    py: Python<'_>,
    document: Document,
    to: Output,
    progress: Callback,
) -> PyResult<(u64, u64, Vec<WarningFields>)> {
    let report = to.fill(py, &Watch::new(progress), move |out, job| Optimizer::new(&document.0).job(job).write(out))?;
    Ok((report.components.before, report.components.after, warning_fields(&report.warnings)))
}

/// Tesseract, with languages that it is known to have.
#[pyclass(frozen)]
pub struct OcrEngine(Tesseract);

#[pymethods]
impl OcrEngine {
    #[new]
    fn new(py: Python<'_>, languages: &str) -> PyResult<Self> {
        quick(py, || Tesseract::new(languages).map(Self))
    }

    fn read(
        &self,
        py: Python<'_>,
        document: Document,
        pages: Vec<usize>,
        redo: bool,
        progress: Callback,
    ) -> PyResult<RecognitionFields> {
        let engine = self.0.clone();
        let found = Watch::new(progress)
            .run(py, move |job| Recognizer::new(&engine).pages(pages).redo(redo).job(job).read(&document.0))?;
        let texts = found.texts().iter().map(|(&page, text)| (page, PageText(text.clone()))).collect();
        let losses = (exceptions(py, found.failures())?, warning_fields(found.warnings()));
        Ok((texts, found.kept().into(), found.blank().into(), losses))
    }
}

#[pyfunction]
pub fn snapshot(
    py: Python<'_>,
    document: Document,
    pages: Vec<usize>,
    progress: Callback,
) -> PyResult<(String, Losses)> {
    let taken = Watch::new(progress).run(py, move |job| Snapshot::take(&document.0, pages, job))?;
    Ok((taken.to_string(), (exceptions(py, taken.failures())?, warning_fields(taken.warnings()))))
}

/// The text as we write it, and the pages that it covers.
#[pyfunction]
pub fn parse_snapshot(py: Python<'_>, text: &str) -> PyResult<(String, Vec<usize>)> {
    quick(py, || text.parse().map(|snapshot: Snapshot| (snapshot.to_string(), snapshot.pages().collect())))
}

#[pyfunction]
pub fn differences(py: Python<'_>, before: &str, after: &str) -> PyResult<Vec<DifferenceFields>> {
    quick(py, || {
        let found = before.parse::<Snapshot>()?.differences(&after.parse()?).into_iter();
        let owned = |value: Option<&str>| value.map(String::from);
        Ok(found
            .map(|it| (it.page(), it.subject().into(), owned(it.before()), owned(it.after()), it.to_string()))
            .collect())
    })
}
