//! Writing what `edit` and `merge` have put together.

use std::path::{Path, PathBuf, is_separator};

use crate::cli::frame::{About, Context, Failure, Output, Result, is_dash};
use crate::edit::{Editor, Report};
use crate::{Document, ErrorKind};

pub struct Destination<'a> {
    pub path: &'a Path,
    pub is_indirect: bool,
    /// Whether it is meant to replace the input.
    pub is_input: bool,
}

impl Destination<'_> {
    /// `inputs` are the editor's documents, in the order in which they were added.
    pub fn write(&self, editor: &Editor, inputs: &[PathBuf], context: &Context) -> Result {
        let written = if self.is_indirect {
            let index = self.index(context)?;
            editor.save_indirect(&index).map_err(|error| match error.kind() {
                ErrorKind::Io => Failure::Fatal(format!("cannot write {}: {error}", index.display())),
                _ => self.explain(error),
            })
        } else {
            self.write_file(editor, context)
        };
        let report = if let [input] = inputs { written.about(input)? } else { written? };
        report.warnings().for_each(|(input, warning)| context.warn(&inputs[input], warning));
        Ok(())
    }

    fn write_file(&self, editor: &Editor, context: &Context) -> Result<Report> {
        let mut out = if self.is_input { Output::replace(self.path) } else { context.create(self.path) }?;
        let report = editor.write(&mut out).map_err(|error| self.explain(error))?;
        out.finish().map(|()| report)
    }

    fn explain(&self, error: crate::Error) -> Failure {
        if self.is_input && error.kind() == ErrorKind::Damaged {
            return Failure::new(format!("{error}; write a copy with -o, or accept the loss with --repair"));
        }
        error.into()
    }

    /// The path of the index. A document that is there already gets replaced, so it must share no file with an input.
    fn index(&self, context: &Context) -> Result<PathBuf> {
        if is_dash(self.path) {
            return Err(Failure::usage("an indirect document is several files: name a folder or an index with -o"));
        }
        let is_folder = self.path.is_dir() || self.path.to_string_lossy().ends_with(is_separator);
        let index = if is_folder { self.path.join("index.djvu") } else { self.path.into() };
        if let Some(real) = index.canonicalize().ok().filter(|real| real.is_file() && !self.is_input) {
            let files = Document::open(&real).map(|old| old.files()).unwrap_or_default();
            let mut replaced = files.iter().map(|file| real.with_file_name(file)).chain([index.clone()]);
            if let Some(input) = replaced.rfind(|file| context.is_input(file)) {
                let message = format!("will not overwrite the input {}: choose another folder", input.display());
                return Err(Failure::Fatal(message));
            }
        }
        Ok(index)
    }
}
