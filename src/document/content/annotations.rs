//! Gathers the annotations of a page and of what it includes, and a document's metadata.

use std::collections::BTreeMap;

use super::expanded;
use crate::document::{Document, Includes, Page};
use crate::error::{ErrorKind, Result, tolerate};
use crate::format::annotation::Annotations;
use crate::format::directory::ComponentKind;
use crate::iff::{Chunk, ChunkId, Form};
use crate::limits::{Budget, Limits};

const ANNOTATION_CHUNKS: [ChunkId; 2] = [ChunkId::ANTA, ChunkId::ANTZ];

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
        let gathered = gather(&self.components()?, self.size().height, self.document().limits());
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
        shared.map(|entry| gather(&self.container().includes(self.component(entry)?)?, 0, self.limits())).transpose()
    }
}

fn gather(includes: &Includes, page_height: u32, limits: &Limits) -> Result<Annotations> {
    let mut gatherer = Gatherer { found: Annotations::default(), page_height, budget: Budget::new(limits, None) };
    for component in &includes.children_first {
        let form = &component.form;
        for chunk in &form.chunks {
            if chunk.form_kind == Some(ChunkId::ANNO) {
                let nested = form.nested(chunk)?;
                nested.require_listed()?;
                nested.chunks.iter().try_for_each(|chunk| gatherer.read(&nested, chunk))?;
            }
            gatherer.read(form, chunk)?;
        }
    }
    let interruptions = includes.children_first.iter().filter_map(|component| component.form.interruption.as_ref());
    includes.problems.iter().chain(interruptions).for_each(|problem| gatherer.found.warnings.push(problem.clone()));
    Ok(gatherer.found)
}

struct Gatherer {
    found: Annotations,
    page_height: u32,
    budget: Budget,
}

impl Gatherer {
    fn read(&mut self, form: &Form, chunk: &Chunk) -> Result<()> {
        if !ANNOTATION_CHUNKS.contains(&chunk.id) || chunk.length == 0 {
            return Ok(());
        }
        let data = expanded(form, chunk, &mut self.budget);
        let read = data.and_then(|data| self.found.read_chunk(&data, self.page_height, &mut self.budget));
        match read.map_err(|error| error.in_chunk(chunk.id)) {
            Err(error) if error.kind() == ErrorKind::Damaged => self.found.warnings.push(error),
            other => other?,
        }
        self.found.warnings.locate(|warning| warning.in_chunk(chunk.id));
        Ok(())
    }
}
