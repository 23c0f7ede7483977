//! `djvukit ocr`.

use std::io;
use std::path::{Path, PathBuf};

use crate::Job;
use crate::cli::edit::SaveTo;
use crate::cli::frame::{
    About, Context, ExistingArgs, Failure, Ocr, Pages, ReadingArgs, Result, apart, check_in_place, is_dash,
    json_of_book, page_list, print_json, single,
};
use crate::edit::Editor;
use crate::export::FactsJson;
use crate::ocr::Recognition;

/// Give text to the pages that lack it, with the tesseract program
///
/// Pictures are not touched. A page that fails is reported, the others are kept, and the exit status is 1.
#[derive(clap::Args)]
pub struct Args {
    /// The document, or several, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The file to write: DjVu, or PDF if the name ends in .pdf. For many documents, a folder
    #[arg(short, long, value_name = "OUT", required_unless_present = "in_place")]
    output: Option<PathBuf>,

    /// Replace each document that gains text, in one step
    #[arg(long, conflicts_with_all = ["output", "skip_existing", "overwrite"])]
    in_place: bool,

    #[command(flatten)]
    pages: Pages,

    #[command(flatten)]
    reading: ReadingArgs,

    /// Print what became of each page as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    existing: ExistingArgs,
}

pub fn run(args: Args, context: &Context) -> Result {
    let output = args.output.as_deref();
    if args.json && output.is_some_and(is_dash) {
        return Err(Failure::usage("--json and -o - cannot share standard output"));
    }
    let ocr = args.reading.start()?;
    if let Some(file) = single(&args.files, output) {
        if output.is_some_and(|output| args.existing.skips(output, context)) {
            return Ok(());
        }
        let found = args.add_text(&ocr, file, output, &context.progress(0, "pages"), context)?;
        if args.json {
            return print_json(FactsJson::recognized(&found));
        }
        context.note(summary(&found));
        return Ok(());
    }
    let mut batch = context.batch(&args.files)?;
    if output.is_some() {
        batch = batch.with_outputs(output, "djvu", &args.existing)?;
    }
    batch.run("done", args.json, |book, job| {
        let found = args.add_text(&ocr, book.path(), book.output(), job, context)?;
        if args.json { json_of_book(FactsJson::recognized(&found), book.path()) } else { Ok(Vec::new()) }
    })
}

impl Args {
    /// Whatever would keep the result from being written is met before the long work.
    fn add_text(
        &self,
        ocr: &Ocr,
        file: &Path,
        output: Option<&Path>,
        job: &Job,
        context: &Context,
    ) -> Result<Recognition> {
        let Some(output) = output else { return self.add_text_in_place(ocr, file, job, context) };
        let document = context.open(file)?;
        let pages = self.pages.select(file, &document, context)?;
        let (mut editor, mut out) = (Editor::new(&document).about(file)?, context.create_document(output)?);
        let found = ocr.read(file, &document, &pages, job, context)?;
        if found.failures().len() >= pages.len() {
            return Err(Failure::new("no page could be read, so nothing is written").about(file));
        }
        found.apply(&mut editor).about(file)?;
        context.warn_all(file, editor.write(&mut out).about(file)?.warnings().map(|(_, warning)| warning));
        out.finish().map(|_| found)
    }

    fn add_text_in_place(&self, ocr: &Ocr, file: &Path, job: &Job, context: &Context) -> Result<Recognition> {
        check_in_place(file)?;
        let book = context.open_in_place(file)?;
        let pages = self.pages.select(file, book.document(), context)?;
        let mut editor = book.editor().about(file)?;
        let refusal = |error| Failure::new(format!("{error}; write a copy with -o, or mend it with `djvukit edit`"));
        editor.write(io::sink()).map_err(refusal).about(file)?;
        let found = ocr.read(file, book.document(), &pages, job, context)?;
        if !found.texts().is_empty() {
            found.apply(&mut editor).about(file)?;
            let destination = SaveTo { path: file, is_indirect: false, in_place: Some(book) };
            apart(|| destination.write(&mut editor, &[file.into()], context))?;
        }
        Ok(found)
    }
}

fn summary(found: &Recognition) -> String {
    let read = Vec::from_iter(found.texts().keys().copied());
    if read.is_empty() && found.blank().is_empty() && found.failures().is_empty() {
        return "all these pages have text already; --redo reads them again".into();
    }
    let parts = [("read", &read[..]), ("kept the text of", found.kept()), ("found no words on", found.blank())];
    let parts = parts.iter().filter(|(_, pages)| !pages.is_empty());
    Vec::from_iter(parts.map(|(what, pages)| format!("{what} {}", page_list(pages)))).join("; ")
}
