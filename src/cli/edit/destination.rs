//! Writing what `edit` and `merge` have put together.

use std::path::{Path, PathBuf};

use crate::cli::frame::{About, Context, DocumentFormat, Failure, Result, is_dash, undisturbed};
use crate::edit::{Editor, InPlace, Report, index_at};
use crate::source::Stamp;
use crate::{Document, ErrorKind, Job};

pub struct SaveTo<'a> {
    pub path: &'a Path,
    pub is_indirect: bool,
    /// The document at the path, if it is the input and is meant to be replaced.
    pub in_place: Option<InPlace>,
}

impl SaveTo<'_> {
    /// `inputs` are the editor's documents, in the order in which they were added.
    pub fn write(self, editor: &mut Editor, inputs: &[PathBuf], context: &Context) -> Result {
        let written = self.save(editor, context);
        let report = if let [input] = inputs { written.about(input)? } else { written? };
        report.warnings().for_each(|(input, warning)| context.warn(&inputs[input], warning));
        Ok(())
    }

    fn save(self, editor: &mut Editor, context: &Context) -> Result<Report> {
        let Self { path, is_indirect, in_place } = self;
        let job = context.progress(editor.page_count(), "pages");
        if in_place.is_none() && !is_indirect {
            let mut out = context.create_document(path)?;
            let report = editor.job(&job).write(&mut out)?;
            drop(job);
            return out.finish().map(|_| report);
        }
        let is_in_place = in_place.is_some();
        let path = if is_in_place { path.into() } else { checked_index(path, context)? };
        let saved = undisturbed(|interrupted| {
            let editor = editor.job(&Job::clone(&job).cancel_with(interrupted));
            match in_place {
                Some(book) if is_indirect => book.save_indirect(editor),
                Some(book) => book.save(editor),
                None => editor.save_indirect(&path),
            }
        });
        saved.map_err(|error| match error.kind() {
            ErrorKind::Io if error.io_error().is_some_and(|cause| cause.kind() != Stamp::CHANGED) => {
                Failure::Fatal(format!("cannot write {}: {error}", path.display()))
            }
            ErrorKind::Damaged if is_in_place => {
                Failure::new(format!("{error}; write a copy with -o, or accept the loss with --repair"))
            }
            _ => error.into(),
        })
    }
}

/// The path of the index. A document that is there already gets replaced, so it must share no file with an input.
fn checked_index(path: &Path, context: &Context) -> Result<PathBuf> {
    if is_dash(path) {
        return Err(Failure::usage("an indirect document is several files: name a folder or an index with -o"));
    }
    let index = index_at(path);
    if DocumentFormat::of(&index)? == DocumentFormat::Pdf {
        return Err(Failure::usage("a PDF is one file: leave out --indirect, or end the name in .djvu"));
    }
    if let Some(real) = index.canonicalize().ok().filter(|real| real.is_file()) {
        let files = Document::open(&real).map(|old| old.files()).unwrap_or_default();
        let mut replaced = files.iter().map(|file| real.with_file_name(file)).chain([index.clone()]);
        if let Some(input) = replaced.rfind(|file| context.is_input(file)) {
            let message = format!("will not overwrite the input {}: choose another folder", input.display());
            return Err(Failure::Fatal(message));
        }
    }
    Ok(index)
}
