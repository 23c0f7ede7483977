//! Writing a document in the format that the output's name asks for.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::failure::WriteError;
use super::{About, Context, Failure, Ocr, Output, Result};
use crate::edit::Editor;
use crate::export::ImageFormat;
use crate::export::pdf::Converter;
use crate::source::from_open_file;

const SPOOL: &str = "a temporary file";

/// Takes a DjVu file, and leaves that or its PDF.
pub struct DocumentOutput<'a> {
    context: &'a Context,
    path: PathBuf,
    output: Output,
    /// Holds the DjVu file until it can be converted. It has no name.
    spool: Option<File>,
    ocr: Option<Ocr>,
}

#[derive(PartialEq)]
pub enum DocumentFormat {
    Djvu,
    Pdf,
}

impl DocumentFormat {
    /// Any name may be that of a DjVu file, unless it promises something else.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let advice = match &*extension {
            "pdf" => return Ok(Self::Pdf),
            _ if ImageFormat::from_path(path).is_some() => "; `djvukit render` makes pictures of its pages",
            "txt" | "hocr" | "html" | "xml" | "json" => "; `djvukit text` gives its text",
            "ps" | "eps" | "epub" | "cbz" | "zip" | "bmp" | "gif" | "webp" | "jp2" => "",
            _ => return Ok(Self::Djvu),
        };
        let name = path.display();
        Err(Failure::usage(format!("{name} would not be what its name says: end it in .djvu or .pdf{advice}")))
    }
}

impl Context {
    /// An output for a document, as [`create`](Self::create) gives one for any data.
    pub fn create_document(&self, path: &Path) -> Result<DocumentOutput<'_>> {
        self.create_document_with(path, None)
    }

    /// The same, and the pages that lack text are given it on the way.
    pub fn create_document_with(&self, path: &Path, ocr: Option<Ocr>) -> Result<DocumentOutput<'_>> {
        let output = self.create(path)?;
        let needs_spool = DocumentFormat::of(path)? == DocumentFormat::Pdf || ocr.is_some();
        let spool = needs_spool.then(tempfile::tempfile).transpose().map_err(|error| WriteError::wrap(SPOOL, error))?;
        Ok(DocumentOutput { context: self, path: path.into(), output, spool, ocr })
    }
}

impl DocumentOutput<'_> {
    /// Puts the file in its place, and gives its size.
    pub fn finish(mut self) -> Result<u64> {
        if let Some(spool) = self.spool.take() {
            self.convert(spool).about(&self.path)?;
        }
        let size = self.output.bytes_written();
        self.output.finish().map(|()| size)
    }

    fn convert(&mut self, spool: File) -> Result {
        let Self { context, path, output, ocr, .. } = self;
        let document = context.open_options().from_source(from_open_file(spool, Path::new(SPOOL))?)?;
        let pages = Vec::from_iter(0..document.page_count());
        let job = || context.progress(pages.len(), "pages");
        let found = ocr.as_ref().map(|ocr| ocr.read(path, &document, &pages, &job(), context)).transpose()?;
        let found = found.unwrap_or_default();
        if DocumentFormat::of(path)? == DocumentFormat::Djvu {
            let mut editor = Editor::new(&document)?;
            found.apply(&mut editor)?;
            context.warn_all(path, editor.write(output)?.warnings().map(|(_, warning)| warning));
            return Ok(());
        }
        let report = Converter::new(&document).texts(found.texts()).job(&job()).write(output)?;
        context.warn_all(path, report.warnings());
        context.report_failures(path, report.failures())
    }
}

impl Write for DocumentOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.spool {
            Some(spool) => spool.write(bytes).map_err(|error| WriteError::wrap(SPOOL, error)),
            None => self.output.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
