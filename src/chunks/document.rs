//! The way from a document to its parts.

use super::{Chunk, Entry, Form};
use crate::document::Document;
use crate::error::{Error, Result};

impl Document {
    /// The components that its directory lists, in order. A single page has one, whose id is its file's name.
    pub fn entries(&self) -> &[Entry] {
        &self.directory().entries
    }

    /// For each page, its place in [`entries`](Self::entries).
    pub fn page_entries(&self) -> &[usize] {
        &self.container().pages
    }

    /// The chunks of one of its [`entries`](Self::entries). This reads their headers.
    pub fn form(&self, entry: usize) -> Result<Form> {
        Form::of(&self.component(self.check_entry(entry)?)?.form, *self.limits())
    }

    /// The component that an `INCL` chunk means by this id. For a single page, that is a file beside it.
    pub fn form_named(&self, id: &[u8]) -> Result<Form> {
        Form::of(&self.container().component_named(id)?.form, *self.limits())
    }

    /// All that an entry includes, each once, and then itself: the order in which annotations are merged. What is
    /// lost is left out.
    #[doc(hidden)]
    pub fn forms_with_includes(&self, entry: usize) -> Result<Vec<Form>> {
        let includes = self.container().includes(self.component(self.check_entry(entry)?)?)?;
        includes.children_first.iter().map(|component| Form::of(&component.form, *self.limits())).collect()
    }

    /// The outline's chunk after BZZ, if there is one. [`outline`](Self::outline) gives its meaning.
    #[doc(hidden)]
    pub fn outline_data(&self) -> Result<Option<Vec<u8>>> {
        let chunk =
            self.outline_chunk()?.map(|payload| Chunk { limits: *self.limits(), ..Chunk::new(b"NAVM", payload) });
        chunk.as_ref().map(Chunk::data).transpose()
    }

    /// The chunks beside the directory and the components: the outline, and any that we know nothing of. This reads
    /// the header of every component of a bundle.
    pub fn outer_chunks(&self) -> Result<Vec<Chunk>> {
        let limits = *self.limits();
        let outline = self.outline_chunk()?.map(|payload| Chunk { limits, ..Chunk::new(b"NAVM", payload) });
        let (input, unknown) = self.container().unknown_outer_chunks()?;
        let unknown = unknown.into_iter().map(|place| Chunk { input: input.clone(), place, limits });
        Ok(outline.into_iter().chain(unknown).collect())
    }

    fn check_entry(&self, entry: usize) -> Result<usize> {
        let count = self.entries().len();
        if entry >= count {
            return Err(Error::invalid_input(format!("there is no component {entry}: the document has {count}")));
        }
        Ok(entry)
    }
}
