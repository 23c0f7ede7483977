//! The documents that pages come from.

use super::links::{Destination, Names, Origin, PageKey, PageName};
use crate::document::{Document, DocumentKind, Includes};
use crate::error::Result;
use crate::format::directory::Entry;

pub(super) struct InputDocument {
    pub(super) document: Document,
    pub(super) names: Names,
}

impl InputDocument {
    pub(super) fn new(index: usize, document: &Document) -> Self {
        // The links of a lone page were written for the book that it may now be joining.
        let unresolved = if is_lone_page(document) { Destination::AsWritten } else { Destination::Nowhere };
        Self { document: document.clone(), names: Names::new(&Vec::from_iter(page_names(index, document)), unresolved) }
    }

    pub(super) fn entry(&self, page: usize) -> &Entry {
        &self.document.directory().entries[self.document.container().pages[page]]
    }

    /// A page's component and all that it includes, even if the page is of a kind that we cannot read.
    pub(super) fn includes(&self, page: usize) -> Result<Includes> {
        let container = self.document.container();
        container.includes(self.document.component(container.pages[page])?)
    }

    pub(super) fn is_lone_page(&self) -> bool {
        is_lone_page(&self.document)
    }
}

fn is_lone_page(document: &Document) -> bool {
    matches!(document.kind(), DocumentKind::SinglePage | DocumentKind::Iw44)
}

pub(super) fn page_names(input: usize, document: &Document) -> impl Iterator<Item = PageName<'_>> {
    let entries = document.container().pages.iter().map(|&entry| &document.directory().entries[entry]);
    entries.enumerate().map(move |(page, entry)| PageName {
        key: PageKey { origin: Origin { input, page }, copy: 0 },
        id: &entry.id,
        label: entry.title.as_deref().filter(|_| entry.label().is_some()),
        file_name: entry.name.as_deref(),
    })
}
