//! Writing the result: which pages can be had, which components they need, and what changes in each.

mod forms;
mod layout;
mod parts;
mod salvage;
mod survey;
mod thumbnails;

use std::io::Write;
use std::path::{Path, PathBuf};

use super::editor::Editor;
use super::report::Report;
use crate::atomic::{self, names_a_folder};
use crate::error::Result;
use crate::job::Job;
use crate::source::Stamp;
use crate::write::{self, Ids, Watched};
use layout::{Contents, LaidOut, Passes};

impl Editor {
    /// Makes the result a bundle even if it is one page from a single-page file. Default: false.
    pub fn set_bundled(&mut self, is_bundled: bool) {
        self.is_bundled = is_bundled;
    }

    /// Sets what watches and can stop the writing of the result. A cancelled save leaves the old document.
    pub fn job(&mut self, job: &Job) -> &mut Self {
        self.job = job.clone();
        self
    }

    /// Writes the result as one file. Nothing is written until all that can go wrong with the inputs, apart from a
    /// failure to read them, has been ruled out.
    pub fn write(&self, out: impl Write) -> Result<Report> {
        let (passes, may_be_lone) = (Passes::of(self), self.is_lone_page() && !self.is_bundled);
        let LaidOut { writer, bytes, report } = Contents::of(self, &passes)?.lay_out(Ids::for_bundle(), may_be_lone)?;
        let out = Watched::new(out, &passes.writing, bytes);
        if may_be_lone { writer.write(out) } else { writer.write_bundled(out) }?;
        Ok(report)
    }

    /// Writes the result as an [`AtomicFile`](crate::AtomicFile) at `path`, which may be that of an input. Where
    /// others may be editing that too, use [`InPlace`](super::InPlace).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Report> {
        atomic::save(path.as_ref(), |out| self.write(out))
    }

    /// Writes the result as an index, with a file beside it for each component. `path` names the index, or a folder
    /// to hold `index.djvu`. The folder is made if need be.
    ///
    /// If the index of a document is there already, that document is replaced, and the path leads to the old one
    /// or the new one at every moment; the files of pages that it no longer has stay. No other file is overwritten,
    /// and no other document changed: a component whose name is taken gets another id.
    /// An input whose files were replaced must be opened anew before further use.
    pub fn save_indirect(&self, path: impl AsRef<Path>) -> Result<Report> {
        self.save_index(&index_at(path.as_ref()), None)
    }

    pub(super) fn save_index(&self, index: &Path, expected: Option<Stamp>) -> Result<Report> {
        let (passes, mut report) = (Passes::of(self), Report::default());
        let contents = Contents::of(self, &passes)?;
        write::save_indirect(index, expected, &passes.writing, |ids| {
            let layout = contents.lay_out(ids, false)?;
            report = layout.report;
            Ok(layout.writer)
        })?;
        Ok(report)
    }
}

pub(crate) fn index_at(path: &Path) -> PathBuf {
    if names_a_folder(path) { path.join("index.djvu") } else { path.into() }
}
