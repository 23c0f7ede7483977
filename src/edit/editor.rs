//! The editor, and the changes to its list of pages.

use std::collections::HashSet;
use std::fmt;
use std::sync::OnceLock;

use super::bookmarks::Mark;
use super::links::{Destination, Names, Origin, PageKey, PageName};
use super::metadata::Shared;
use super::page::EditedPage;
use super::{Repair, Report, Thumbnails};
use crate::document::{Document, DocumentKind, Includes, Page};
use crate::error::{Error, Result, unless_damaged};
use crate::format::directory::Entry;

/// The most that a directory can list.
const MOST_PAGES: usize = u16::MAX as usize;

/// A document being put together from the pages of others. See the [module](super) for an example.
///
/// Pages count from 0 in their present order, so each call sees the result of those before it. The inputs are
/// never changed, and their pictures are not read until the result is written. A call that fails changes nothing.
pub struct Editor {
    pub(super) inputs: Vec<Input>,
    pub(super) pages: Vec<EditedPage>,
    /// Of the pages as they are now. Whatever changes their order or their labels takes it away.
    pub(super) names: OnceLock<Names>,
    pub(super) bookmarks: Vec<Mark>,
    pub(super) shared: Shared,
    pub(super) thumbnails: Thumbnails,
    pub(super) repair: Repair,
    pub(super) is_bundled: bool,
    /// What has been lost so far.
    pub(super) report: Report,
    copies_made: usize,
}

/// One of the documents that pages come from.
pub(super) struct Input {
    pub(super) document: Document,
    pub(super) names: Names,
}

impl Editor {
    /// Starts from all of a document.
    pub fn new(document: &Document) -> Result<Self> {
        let mut editor = Self {
            inputs: Vec::new(),
            pages: Vec::new(),
            names: OnceLock::new(),
            bookmarks: Vec::new(),
            shared: Shared::default(),
            thumbnails: Thumbnails::default(),
            repair: Repair::default(),
            is_bundled: false,
            report: Report::default(),
            copies_made: 0,
        };
        editor.append(document)?;
        Ok(editor)
    }

    /// The number of pages now, counting any that damage will cost.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// Adds the pages and the bookmarks of a document at the end. If there is no metadata yet, that in its shared
    /// annotations becomes the result's.
    pub fn append(&mut self, document: &Document) -> Result<()> {
        let adopted = self.shared_to_adopt(document)?;
        self.insert(self.pages.len(), document)?;
        self.shared.adopt(self.inputs.len() - 1, adopted);
        Ok(())
    }

    /// Adds the pages of a document so that the first becomes page `at`, and its bookmarks among those around it.
    pub fn insert(&mut self, at: usize, document: &Document) -> Result<()> {
        if at != self.pages.len() {
            self.check_index(at)?;
        }
        check_count(self.pages.len() + document.page_count())?;
        let outline = unless_damaged(document.outline())?;
        if at == 0 {
            self.lift_metadata()?;
        }
        let (index, input) = (self.inputs.len(), Input::new(self.inputs.len(), document));
        self.insert_bookmarks(at, index, &input.names, outline);
        let pages = page_names(index, document).map(|page| EditedPage::new(page.key, page.label.map(Vec::from)));
        self.pages.splice(at..at, pages);
        self.inputs.push(input);
        self.names.take();
        Ok(())
    }

    /// Keeps only these pages, in this order. A page may be named more than once.
    pub fn keep(&mut self, pages: impl IntoIterator<Item = usize>) -> Result<()> {
        let order: Vec<usize> = pages.into_iter().take(MOST_PAGES + 1).collect();
        order.iter().try_for_each(|&page| self.check_index(page))?;
        check_count(order.len())?;
        if order[0] != 0 {
            self.lift_metadata()?;
        }
        let (mut kept, mut seen) = (Vec::new(), HashSet::new());
        for index in order {
            let page = kept.push_mut(self.pages[index].clone());
            if !seen.insert(index) {
                self.copies_made += 1;
                page.key.copy = self.copies_made;
            }
        }
        self.pages = kept;
        self.names.take();
        Ok(())
    }

    /// Removes these pages. At least one must stay.
    pub fn delete(&mut self, pages: impl IntoIterator<Item = usize>) -> Result<()> {
        let mut stays = vec![true; self.pages.len()];
        for page in pages {
            self.check_index(page)?;
            stays[page] = false;
        }
        self.keep((0..stays.len()).filter(|&page| stays[page]))
    }

    pub(super) fn check_index(&self, page: usize) -> Result<()> {
        let count = self.pages.len();
        if page >= count {
            return Err(Error::past_end(page, count));
        }
        Ok(())
    }

    /// The page as its input has it.
    pub(super) fn stored_page(&self, page: usize) -> Result<Page> {
        self.check_index(page)?;
        let origin = self.pages[page].key.origin;
        self.inputs[origin.input].document.page(origin.page)
    }

    pub(super) fn entry(&self, origin: Origin) -> &Entry {
        self.inputs[origin.input].entry(origin.page)
    }

    /// Pages go by the ids of their inputs until they are written; where two have one id, it means the first.
    pub(super) fn names(&self) -> &Names {
        self.names.get_or_init(|| {
            let pages = self.pages.iter().map(|page| {
                let entry = self.entry(page.key.origin);
                PageName {
                    key: page.key,
                    id: &entry.id,
                    label: page.label.as_deref(),
                    file_name: entry.name.as_deref(),
                }
            });
            Names::new(&pages.collect::<Vec<_>>(), Destination::AsWritten)
        })
    }

    /// Says which input an error is about, if there are several.
    pub(super) fn blame(&self, input: usize, error: Error) -> Error {
        if self.inputs.len() > 1 { error.about(format_args!("in input {}", input + 1)) } else { error }
    }

    /// Whether the result may be a file of one page without a directory.
    pub(super) fn is_lone_page(&self) -> bool {
        self.pages.len() == 1 && self.inputs[0].is_lone_page()
    }
}

impl Input {
    fn new(index: usize, document: &Document) -> Self {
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

fn check_count(pages: usize) -> Result<()> {
    match pages {
        0 => Err(Error::invalid_input("a document needs at least one page")),
        1..=MOST_PAGES => Ok(()),
        _ => Err(Error::invalid_input(format!("a document can have at most {MOST_PAGES} pages"))),
    }
}

impl fmt::Debug for Editor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Editor").field("inputs", &self.inputs.len()).field("pages", &self.pages.len()).finish()
    }
}
