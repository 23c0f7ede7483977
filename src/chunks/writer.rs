//! Making a document of components that are given.

use std::collections::HashSet;
use std::fmt;
use std::io::Write;
use std::path::Path;

use super::{Chunk, ComponentKind, Entry, Form};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::{atomic, write};

/// Puts components together as a document. Payloads are read from their files only as they are written.
///
/// ```
/// use djvukit::Document;
/// use djvukit::chunks::Writer;
///
/// // A copy without text layers.
/// let document = Document::open("testdata/book.djvu")?;
/// let mut writer = Writer::new();
/// for (index, entry) in document.entries().iter().enumerate() {
///     let mut form = document.form(index)?;
///     form.chunks_mut()?.retain(|chunk| chunk.id() != b"TXTz");
///     writer.add(entry, &form)?;
/// }
/// for chunk in document.outer_chunks()? {
///     writer.add_outer(&chunk)?;
/// }
/// let mut file = Vec::new();
/// writer.write(&mut file)?;
/// assert!(Document::from_bytes(file)?.page(0)?.text()?.is_empty());
/// # Ok::<(), djvukit::Error>(())
/// ```
pub struct Writer {
    parts: write::Writer,
    ids: HashSet<Vec<u8>>,
    has_shared_annotations: bool,
}

impl Writer {
    /// A document with no components yet.
    pub fn new() -> Self {
        Self { parts: write::Writer::new(), ids: HashSet::new(), has_shared_annotations: false }
    }

    /// Adds a component after the others. The entry's offset and size are worked out anew.
    ///
    /// It fails where readers would refuse the document: for an id that is empty or taken, and for a second component
    /// of shared annotations.
    pub fn add(&mut self, entry: &Entry, form: &Form) -> Result<()> {
        let is_shared = entry.kind == ComponentKind::SharedAnnotations;
        if is_shared && self.has_shared_annotations {
            return Err(Error::invalid_input("a document can have only one component of shared annotations"));
        }
        if entry.id.is_empty() || !self.ids.insert(entry.id.clone()) {
            return Err(Error::invalid_input(format!("the id \"{}\" is empty or taken", entry.id_text())));
        }
        self.has_shared_annotations |= is_shared;
        let added = self.parts.add(entry.kind, entry.id.clone(), form.to_written());
        (added.name, added.title) = (entry.name.clone(), entry.title.clone());
        Ok(())
    }

    /// Adds a chunk beside the components. A `NAVM` chunk replaces the outline.
    pub fn add_outer(&mut self, chunk: &Chunk) -> Result<()> {
        match chunk.id() {
            b"NAVM" => self.parts.set_outline(chunk.payload()?),
            b"DIRM" | b"DIR0" => return Err(Error::invalid_input("the directory is made from the entries")),
            _ => self.parts.other_chunks.push_stored(&chunk.input, &chunk.place),
        }
        Ok(())
    }

    /// Writes a bundle. It fails if there is no page.
    pub fn write(self, out: impl Write) -> Result<()> {
        self.parts.write_bundled(out)
    }

    /// Writes a bundle at `path`, which may be where the components lie. Whatever happens, the path holds the old
    /// file or the new one.
    pub fn save(self, path: impl AsRef<Path>) -> Result<()> {
        atomic::save(path.as_ref(), |out| self.write(out))
    }

    /// Writes an index at `path`, and beside it a file for each component, named by its id. The only files that it
    /// replaces are those of a document whose index is there already.
    pub fn save_indirect(self, path: impl AsRef<Path>) -> Result<()> {
        write::save_indirect(path.as_ref(), None, &Job::new(), |_| Ok(self.parts.clone()))
    }
}

impl Default for Writer {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Writer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("components", &self.ids.len()).finish()
    }
}

impl Form {
    /// Writes it as a file of its own. A form that was not changed keeps its bytes.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        self.to_written().write_file(&mut out)
    }

    fn to_written(&self) -> write::Form {
        if let Some((input, range)) = &self.stored {
            return write::Form::stored(self.kind, input, range.clone());
        }
        let mut form = write::Form::new(self.kind);
        self.chunks().iter().for_each(|chunk| form.push_stored(&chunk.input, &chunk.place));
        form
    }
}
