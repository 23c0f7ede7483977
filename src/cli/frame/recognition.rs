//! OCR, as a command of its own and on the way to another's output.

use std::path::Path;

use super::{About, Context, Failure, Result};
use crate::ocr::{Recognition, Recognizer, Tesseract};
use crate::{Document, Job};

const USUAL_LANGUAGE: &str = "eng";

#[derive(clap::Args)]
pub struct ReadingArgs {
    /// The languages for OCR, by Tesseract's names, as in rus+eng [default: eng]
    #[arg(short, long, value_name = "NAMES", alias = "lang")]
    language: Option<String>,

    /// Read the pages that have text too, and replace it
    #[arg(long)]
    redo: bool,
}

/// The flags of a command that can do OCR on the way.
#[derive(clap::Args)]
#[command(next_help_heading = "OCR")]
pub struct OcrArgs {
    /// Give text to the pages that lack it, with the tesseract program
    #[arg(long)]
    ocr: bool,

    #[command(flatten)]
    reading: ReadingArgs,
}

pub struct Ocr {
    engine: Tesseract,
    redo: bool,
}

impl ReadingArgs {
    /// Fails if Tesseract or a language is missing, so call it before any work.
    pub fn start(&self) -> Result<Ocr> {
        Ok(Ocr { engine: Tesseract::new(self.language.as_deref().unwrap_or(USUAL_LANGUAGE))?, redo: self.redo })
    }
}

impl OcrArgs {
    /// As [`ReadingArgs::start`], if OCR is asked for.
    pub fn start(&self) -> Result<Option<Ocr>> {
        if !self.ocr && (self.reading.language.is_some() || self.reading.redo) {
            return Err(Failure::usage("--language and --redo need --ocr"));
        }
        self.ocr.then(|| self.reading.start()).transpose()
    }
}

impl Ocr {
    /// Reads the pages, and reports those that fail.
    pub fn read(
        &self,
        file: &Path,
        document: &Document,
        pages: &[usize],
        job: &Job,
        context: &Context,
    ) -> Result<Recognition> {
        let recognizer = Recognizer::new(&self.engine).pages(pages.iter().copied()).redo(self.redo);
        let found = recognizer.job(job).read(document).about(file)?;
        context.warn_all(file, found.warnings());
        context.report_failures(file, found.failures())?;
        Ok(found)
    }
}
