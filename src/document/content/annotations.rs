//! Gathers the annotations of a page and of what it includes, and a document's metadata.

use std::cell::Cell;

use std::collections::BTreeMap;

use super::expanded;
use crate::document::{Document, Includes, Page};
use crate::error::{ErrorKind, Result, tolerate};
use crate::format::annotation::Annotations;
use crate::format::code_page::Sample;
use crate::format::directory::ComponentKind;
use crate::iff::{Chunk, ChunkId, Form};
use crate::limits::Budget;

impl Page {
    /// Its links, highlights and view settings, with those that it shares with other pages.
    ///
    /// A damaged chunk costs only itself: see [`Annotations::warnings`].
    ///
    /// ```
    /// let document = djvukit::Document::open("testdata/sample.djvu")?;
    /// for page in document.pages() {
    ///     let page = page?;
    ///     for link in page.annotations()?.links() {
    ///         let to = document.resolve_link(&link.target, Some(page.index()));
    ///         println!("{:?} leads to {} (page {to:?})", link.shape.bounds(), link.target);
    ///     }
    /// }
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn annotations(&self) -> Result<Annotations> {
        let gathered = gather(self.document(), &self.components()?, self.size().height);
        let mut annotations = gathered.map_err(|error| error.on_page(self.index()))?;
        annotations.warnings.locate(|warning| warning.on_page(self.index()));
        Ok(annotations)
    }
}

impl Document {
    /// Its title, author and so on, with the keys of [`Annotations::metadata`].
    ///
    /// They are those of the shared annotations or, if it has none, those of the first page.
    pub fn metadata(&self) -> Result<BTreeMap<String, String>> {
        Ok(self.describing_annotations()?.metadata)
    }

    /// Its XMP metadata as RDF/XML, from the same place as [`Self::metadata`].
    pub fn xmp(&self) -> Result<Option<String>> {
        Ok(self.describing_annotations()?.xmp)
    }

    fn describing_annotations(&self) -> Result<Annotations> {
        match self.shared_annotations()? {
            Some(shared) => Ok(shared),
            None => tolerate(self.page(0))?.map_or_else(|_| Ok(Annotations::default()), |page| page.annotations()),
        }
    }

    /// They belong to no page, so their areas are placed as on one of height 0.
    pub(super) fn shared_annotations(&self) -> Result<Option<Annotations>> {
        let shared = self.directory().entries.iter().position(|entry| entry.kind == ComponentKind::SharedAnnotations);
        shared.map(|entry| gather(self, &self.container().includes(self.component(entry)?)?, 0)).transpose()
    }
}

/// All the chunks share one budget.
fn gather(document: &Document, includes: &Includes, page_height: u32) -> Result<Annotations> {
    let (mut found, mut budget) = (Annotations::default(), Budget::for_content(document.limits()));
    // A guess from the document's sample takes milliseconds, so chunks with few letters share one.
    let last = Cell::new(None);
    let choose = |own: Sample| match last.get() {
        Some(code_page) if !own.is_conclusive() => Ok(code_page),
        _ => document.code_page_of(own).inspect(|&code_page| last.set(Some(code_page))),
    };
    let forms = || includes.children_first.iter().map(|component| &component.form);
    for form in forms() {
        for (id, payload) in annotation_payloads(form, &mut budget)? {
            match payload {
                Ok(data) => {
                    found.read_chunk(&data, page_height, &mut budget, choose).map_err(|error| error.in_chunk(id))?
                }
                Err(damage) => found.warnings.push(damage),
            }
            found.warnings.locate(|warning| warning.in_chunk(id));
        }
    }
    let interruptions = forms().filter_map(|form| form.interruption.as_ref());
    includes.problems.iter().chain(interruptions).for_each(|problem| found.warnings.push(problem.clone()));
    Ok(found)
}

/// For each annotation chunk of one component, those in a FORM:ANNO too: its id, and its payload
/// after BZZ or else its damage.
pub(crate) fn annotation_payloads(form: &Form, budget: &mut Budget) -> Result<Vec<(ChunkId, Result<Vec<u8>>)>> {
    /// Stops a run of large chunks long before parsing would, and pays for the room that their buffers have to spare.
    const ADVANCE_PER_BYTE: u64 = 8;
    budget.hold_to_content();
    let mut payloads = Vec::new();
    let mut read = |form: &Form, chunk: &Chunk| {
        if matches!(chunk.id, ChunkId::ANTA | ChunkId::ANTZ) && chunk.length > 0 {
            let data = budget.with_surcharge(ADVANCE_PER_BYTE, |budget| expanded(form, chunk, budget));
            match data.map_err(|error| error.in_chunk(chunk.id)) {
                Err(error) if error.kind() != ErrorKind::Damaged => return Err(error),
                payload => payloads.push((chunk.id, payload)),
            }
        }
        Ok(())
    };
    for chunk in &form.chunks {
        if chunk.form_kind == Some(ChunkId::ANNO) {
            let nested = form.nested(chunk)?;
            nested.require_listed()?;
            nested.chunks.iter().try_for_each(|chunk| read(&nested, chunk))?;
        }
        read(form, chunk)?;
    }
    Ok(payloads)
}
