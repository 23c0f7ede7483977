//! Makes a document smaller without changing a pixel or a letter of it.
//!
//! Masks, shape dictionaries and BZZ chunks are coded anew. Each result is decoded again, and kept
//! only if it is smaller and renders the same at every size. All other chunks are copied.
//!
//! ```
//! use djvukit::Document;
//! use djvukit::optimize::Optimizer;
//!
//! let document = Document::open("testdata/sample.djvu")?;
//! let mut file = Vec::new();
//! let report = Optimizer::new(&document).write(&mut file)?;
//! println!("{} bytes off the masks", report.masks.saved());
//! assert_eq!(Document::from_bytes(file)?.page_count(), document.page_count());
//! # Ok::<(), djvukit::Error>(())
//! ```

mod batches;
mod groups;
mod masks;
mod packed;
mod report;
mod rewrite;

use std::fmt;
use std::io::Write;
use std::path::Path;

use crate::atomic;
use crate::document::Document;
use crate::error::Result;
use crate::job::Job;
use crate::write;
pub use report::{Report, Saving};

/// Writes a smaller twin of a document. See the [module](self) for an example.
#[must_use]
pub struct Optimizer<'a> {
    document: &'a Document,
    job: Job,
    on_page: Box<dyn Fn(usize) + Send + Sync + 'a>,
}

impl<'a> Optimizer<'a> {
    /// An optimiser for this document.
    pub fn new(document: &'a Document) -> Self {
        Self { document, job: Job::new(), on_page: Box::new(|_| {}) }
    }

    /// Sets what watches and can stop the work. A cancelled save leaves the old file.
    pub fn job(self, job: &Job) -> Self {
        Self { job: job.clone(), ..self }
    }

    /// Calls `on_page` with the index of each page once the slow part of its work is done, from any thread and in any
    /// order.
    pub fn on_page(self, on_page: impl Fn(usize) + Send + Sync + 'a) -> Self {
        Self { on_page: Box::new(on_page), ..self }
    }

    /// Writes the result as one file; an indirect document becomes a bundle. Nothing is written
    /// before all is verified.
    ///
    /// A document that lacks a part is refused, since copying cannot mend it. An
    /// [`Editor`](crate::edit::Editor) can.
    pub fn write(&self, out: impl Write) -> Result<Report> {
        let mut report = Report::default();
        let components = rewrite::sound_components(self.document)?;
        let mut changes = masks::MaskChanges::new(self.document);
        let [recoding, packing, writing] = write::passes(&self.job, self.document.page_count(), [16, 3, 1]);
        changes.recode(&groups::of(self.document)?, &recoding, &*self.on_page, &mut report)?;
        let writer = rewrite::assemble(self.document, &components, changes, &packing, &mut report)?;
        let out = write::Watched::new(out, &writing, report.components.after);
        if self.document.container().has_directory() { writer.write_bundled(out) } else { writer.write(out) }?;
        Ok(report)
    }

    /// As [`write`](Self::write), to a file that appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Report> {
        atomic::save(path.as_ref(), |out| self.write(out))
    }
}

impl fmt::Debug for Optimizer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimizer").field("document", self.document).finish_non_exhaustive()
    }
}
