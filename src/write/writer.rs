//! Laying components out as a single page or as a bundle.

use std::io::{BufWriter, Write};

use super::Form;
use super::form::MAGIC;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::format::directory::{ComponentKind, Directory, Entry};
use crate::iff::ChunkId;

/// The parts of a document. It takes ids as they come; [`Ids`](super::Ids) makes fit ones.
#[derive(Clone)]
pub(crate) struct Writer {
    pub(super) entries: Vec<Entry>,
    pub(super) forms: Vec<Form>,
    /// The payload of NAVM.
    pub(super) outline: Vec<u8>,
    /// Chunks of the outer form that are neither components nor known to us.
    pub(crate) other_chunks: Form,
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self { entries: Vec::new(), forms: Vec::new(), outline: Vec::new(), other_chunks: Form::new(ChunkId::DJVM) }
    }

    /// Adds a component after the others. Its entry is given back so that a title can be set.
    pub(crate) fn add(&mut self, kind: ComponentKind, id: impl Into<Vec<u8>>, form: Form) -> &mut Entry {
        let entry = Entry { size: form.len(), ..Entry::new(kind, id) };
        self.forms.push(form);
        self.entries.push_mut(entry)
    }

    /// Sets the payload of the NAVM chunk.
    pub(crate) fn set_outline(&mut self, payload: Vec<u8>) {
        self.outline = payload;
    }

    /// Copies the chunks that stand beside the components of a document, and that we know nothing of.
    pub(crate) fn copy_outer_chunks(&mut self, document: &Document) -> Result<()> {
        let (input, chunks) = document.container().unknown_outer_chunks()?;
        chunks.iter().for_each(|chunk| self.other_chunks.push_stored(input, chunk));
        Ok(())
    }

    /// Writes one file: a single page if that can hold everything, else a bundle.
    pub(crate) fn write(self, out: impl Write) -> Result<()> {
        let is_lone_page = matches!(&self.entries[..], [Entry { kind: ComponentKind::Page, title: None, .. }]);
        if is_lone_page && self.outline.is_empty() && self.other_chunks.is_empty() {
            return write_buffered(&self.forms[0], out);
        }
        self.write_bundled(out)
    }

    pub(crate) fn write_bundled(self, out: impl Write) -> Result<()> {
        write_buffered(&self.into_bundle()?.0, out)
    }

    /// The outer form, and the directory in it.
    pub(super) fn into_bundle(mut self) -> Result<(Form, Directory)> {
        let mut directory = Directory { is_bundled: true, entries: std::mem::take(&mut self.entries) };
        let mut end = MAGIC.len() as u64 + self.head(&directory)?.len();
        for entry in &mut directory.entries {
            entry.offset = end.next_multiple_of(2);
            end = entry.offset + entry.size;
        }
        let mut bundle = self.head(&directory)?;
        self.forms.into_iter().for_each(|form| bundle.push_form(form));
        bundle.append(self.other_chunks);
        Ok((bundle, directory))
    }

    /// The outer form up to its first component.
    pub(super) fn head(&self, directory: &Directory) -> Result<Form> {
        if !directory.entries.iter().any(|entry| entry.kind == ComponentKind::Page) {
            return Err(Error::invalid_input("a document needs at least one page"));
        }
        let mut form = Form::new(ChunkId::DJVM);
        form.push(ChunkId::DIRM, directory.to_bytes()?);
        form.push(ChunkId::NAVM, &self.outline);
        Ok(form)
    }
}

fn write_buffered(form: &Form, out: impl Write) -> Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, out);
    form.write_file(&mut out)?;
    Ok(out.flush()?)
}
