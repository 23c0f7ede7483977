//! Starting an editor, and the changes to its list of pages.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::editor::Editor;
use super::input::{InputDocument, page_names};
use super::options::{Repair, Thumbnails};
use super::report::Report;
use super::state::{EditedPage, SharedComponent};
use crate::document::{Document, PageList};
use crate::error::{Error, Result, unless_damaged};
use crate::job::Job;

/// The most that a directory can list.
const MOST_PAGES: usize = u16::MAX as usize;

impl Editor {
    /// Starts from all of a document.
    pub fn new(document: &Document) -> Result<Self> {
        let mut editor = Self {
            inputs: Vec::new(),
            pages: Vec::new(),
            names: OnceLock::new(),
            bookmarks: Vec::new(),
            shared: SharedComponent::default(),
            thumbnails: Thumbnails::default(),
            repair: Repair::default(),
            is_bundled: false,
            job: Job::new(),
            report: Report::default(),
            copies_made: 0,
        };
        editor.append(document)?;
        Ok(editor)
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
        let (index, input) = (self.inputs.len(), InputDocument::new(self.inputs.len(), document));
        self.insert_bookmarks(at, index, &input.names, outline);
        let pages = page_names(index, document).map(|page| EditedPage::new(page.key, page.label.map(Vec::from)));
        self.pages.splice(at..at, pages);
        self.inputs.push(input);
        self.names.take();
        Ok(())
    }

    /// The indices of the pages that a list names, by the order and the labels that they have now.
    pub fn select(&self, list: &PageList) -> Result<Vec<usize>> {
        let label = |page: usize| Some(String::from_utf8_lossy(self.pages[page].label.as_deref()?).into());
        list.select(self.pages.len(), &label)?.complete()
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
}

fn check_count(pages: usize) -> Result<()> {
    match pages {
        0 => Err(Error::invalid_input("a document needs at least one page")),
        1..=MOST_PAGES => Ok(()),
        _ => Err(Error::invalid_input(format!("a document can have at most {MOST_PAGES} pages"))),
    }
}
