//! Replacing a document by its edited self, without losing what others do to it meanwhile.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::editor::Editor;
use super::options::Repair;
use super::report::Report;
use crate::atomic::{AtomicFile, Lock, check_replaceable, real_path};
use crate::cancel::CancelToken;
use crate::document::{Document, DocumentKind, OpenOptions};
use crate::error::{Error, Result};
use crate::iff::ChunkId;
use crate::source::Stamp;
use crate::write::pending_index;

/// A document that is open in order to be replaced. Others that open it in this way, in any process, wait until this
/// one is saved or dropped; readers do not. If a program changes the file regardless, saving fails and that change
/// stays.
///
/// ```no_run
/// use djvukit::OpenOptions;
/// use djvukit::edit::InPlace;
///
/// let book = InPlace::open("book.djvu", &OpenOptions::new())?;
/// let mut editor = book.editor()?;
/// editor.set_metadata_entry("Title", Some("Walden"))?;
/// book.save(&editor)?;
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Debug)]
pub struct InPlace {
    document: Document,
    real_path: PathBuf,
    stamp: Stamp,
    _lock: Lock,
}

impl InPlace {
    /// Opens a document once no other edit holds it. It fails if the file cannot be replaced.
    pub fn open(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        let real_path = replaceable(path.as_ref())?;
        let lock = Lock::wait_for(&real_path, &CancelToken::new())?;
        Self::locked(path.as_ref(), real_path, lock, options)
    }

    /// As [`open`](Self::open), but gives `None` rather than wait.
    pub fn try_open(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Option<Self>> {
        let real_path = replaceable(path.as_ref())?;
        Lock::try_on(&real_path).map(|lock| Self::locked(path.as_ref(), real_path, lock, options)).transpose()
    }

    fn locked(path: &Path, real_path: PathBuf, lock: Lock, options: &OpenOptions) -> Result<Self> {
        let stamp = real_path.metadata().map(|file| Stamp::of(&file));
        // Windows may not replace a file in one step while it is open.
        let document = if cfg!(windows) { options.clone().keep_open(false).open(path) } else { options.open(path) }?;
        Ok(Self { document, real_path, stamp: stamp?, _lock: lock })
    }

    /// The document as it was when it was opened.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// An editor for the document, set to [`Repair::Refuse`], since what is left out here is gone for good.
    pub fn editor(&self) -> Result<Editor> {
        let mut editor = Editor::new(&self.document)?;
        editor.set_repair(Repair::Refuse);
        Ok(editor)
    }

    /// Replaces the document by the editor's result. An indirect one stays so, unless the editor is
    /// [set to bundle](Editor::set_bundled).
    pub fn save(self, editor: &Editor) -> Result<Report> {
        match self.document.kind() {
            DocumentKind::Indirect if !editor.is_bundled => return self.save_indirect(editor),
            DocumentKind::Bundled if !editor.is_bundled && pending_index(&self.real_path).exists() => {
                return self.save_indirect(editor);
            }
            // It would become a bundle, which the index of its book could not use.
            DocumentKind::SinglePage if !editor.is_bundled && self.includes_files()? => {
                return Err(Error::invalid_input(
                    "this page is a part of an indirect document: edit its index, or save a copy",
                ));
            }
            _ => {}
        }
        self.save_with(|out| editor.write(out))
    }

    /// Replaces the document by an index, as [`Editor::save_indirect`] does.
    pub fn save_indirect(self, editor: &Editor) -> Result<Report> {
        editor.save_index(&self.real_path, Some(self.stamp)).map_err(|error| self.explain(error))
    }

    /// Replaces the file by what `write` writes, such as an [`Optimizer`](crate::optimize::Optimizer)'s result. If
    /// that fails, the old file stays.
    pub fn save_with<T>(self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let file = AtomicFile::replacing(self.real_path.clone(), true, Some(self.stamp))?;
        let written = file.fill(write).map_err(|error| self.explain(error))?;
        let _ = std::fs::remove_file(pending_index(&self.real_path));
        Ok(written)
    }

    fn includes_files(&self) -> Result<bool> {
        Ok(self.document.component(0)?.form.find(&[ChunkId::INCL]).is_some())
    }

    fn explain(&self, error: Error) -> Error {
        match error.io_error().map(io::Error::kind) {
            Some(Stamp::CHANGED) => error.about("the edit was not saved"),
            _ => error,
        }
    }
}

fn replaceable(path: &Path) -> Result<PathBuf> {
    let real = real_path(path).and_then(|real| check_replaceable(&real).map(|_| real));
    real.map_err(|error| Error::from(error).in_file(path))
}
