//! Fingerprints of documents, for regression tests and for finding what an edit changed.
//!
//! A [`Snapshot`] is displayed as stable text, one fact a line, fit for git or insta. It says what a
//! document shows and holds, not how that is coded: recompressing changes nothing in it.
//!
//! ```
//! use djvukit::{Document, snapshot::Snapshot};
//!
//! let stored = Snapshot::of(&Document::open("testdata/layered.djvu")?)?.to_string();
//! assert!(stored.contains("page 1 size 323x241\n"));
//!
//! let now = Snapshot::of(&Document::open("testdata/layered.djvu")?)?;
//! assert_eq!(stored.parse::<Snapshot>()?.differences(&now), []);
//! # Ok::<(), djvukit::Error>(())
//! ```

mod diff;
mod facts;
mod hash;
mod picture;
mod text_form;

use std::collections::BTreeMap;

pub use diff::Difference;
pub use picture::changed_pixels;

use crate::document::{Document, View};
use crate::error::{Error, Result, Warning};
use crate::job::Job;

/// Names and values, in the order in which they are displayed.
type Facts = Vec<(String, String)>;

/// What a document shows and holds, in hashes. It is displayed and parsed as text; later versions of
/// this crate read all earlier text.
#[derive(Clone, Debug)]
pub struct Snapshot {
    document: Facts,
    pages: BTreeMap<usize, Facts>,
    failures: Vec<Error>,
    warnings: Vec<Warning>,
}

impl Snapshot {
    /// Decodes all of `document`. A part that is too damaged has the value `failed`, and its cause
    /// is in [`Self::failures`].
    pub fn of(document: &Document) -> Result<Self> {
        Self::of_pages(document, 0..document.page_count())
    }

    /// The same for some pages only, counting from 0.
    pub fn of_pages(document: &Document, indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        Self::take(document, indices, &Job::new())
    }

    /// As [`of_pages`](Self::of_pages), with progress and cancelling.
    pub fn take(document: &Document, indices: impl IntoIterator<Item = usize>, job: &Job) -> Result<Self> {
        let facts::Findings { facts, failures, warnings } = facts::of_document(document)?;
        let mut snapshot = Self { document: facts, pages: BTreeMap::new(), failures, warnings };
        let (indices, view) = (Vec::from_iter(indices), View::native().cancel_with(job.token()));
        let mut order = indices.iter().copied();
        let add = |findings: Result<facts::Findings>| {
            let facts::Findings { facts, failures, warnings } = findings?;
            snapshot.pages.extend(order.next().zip(Some(facts)));
            snapshot.failures.extend(failures);
            snapshot.warnings.extend(warnings);
            Ok::<_, Error>(())
        };
        document.page_pipeline(indices.iter().copied(), &view).job(job).run(|page| facts::of_page(page, &view), add)?;
        Ok(snapshot)
    }

    /// The number of pages that the document has.
    pub fn page_count(&self) -> usize {
        value(&self.document, "pages").and_then(|count| count.parse().ok()).unwrap_or(0)
    }

    /// The indices of the pages that it covers, in order.
    pub fn pages(&self) -> impl Iterator<Item = usize> {
        self.pages.keys().copied()
    }

    /// Why parts have the value `failed`. The text of a snapshot does not keep them.
    pub fn failures(&self) -> &[Error] {
        &self.failures
    }

    /// The damage that was worked around. The text of a snapshot does not keep it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

fn value<'a>(facts: &'a Facts, name: &str) -> Option<&'a str> {
    facts.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
}
