//! What an editor holds. The files beside this one each add the methods for one kind of change.

use std::fmt;
use std::sync::OnceLock;

use super::input::InputDocument;
use super::links::{Destination, Names, Origin, PageName};
use super::options::{Repair, Thumbnails};
use super::report::Report;
use super::state::{EditedPage, Mark, SharedComponent};
use crate::document::Page;
use crate::error::{Error, Result};
use crate::format::directory::Entry;
use crate::job::Job;

/// A document being put together from the pages of others. See the [module](super) for an example.
///
/// Pages count from 0 in their present order, so each call sees the result of those before it. The inputs are
/// never changed, and their pictures are not read until the result is written. A call that fails changes nothing.
pub struct Editor {
    pub(super) inputs: Vec<InputDocument>,
    pub(super) pages: Vec<EditedPage>,
    /// Of the pages as they are now. Whatever changes their order or their labels takes it away.
    pub(super) names: OnceLock<Names>,
    pub(super) bookmarks: Vec<Mark>,
    pub(super) shared: SharedComponent,
    pub(super) thumbnails: Thumbnails,
    pub(super) repair: Repair,
    pub(super) is_bundled: bool,
    pub(super) job: Job,
    /// What has been lost so far.
    pub(super) report: Report,
    pub(super) copies_made: usize,
}

impl Editor {
    /// The number of pages now, counting any that damage will cost.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// Makes several changes to the pages and the metadata, and undoes them all if one fails.
    pub(super) fn all_or_nothing(&mut self, changes: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = (self.pages.clone(), self.shared.clone());
        changes(self).inspect_err(|_| {
            (self.pages, self.shared) = before;
            self.names.take();
        })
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

impl fmt::Debug for Editor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Editor").field("inputs", &self.inputs.len()).field("pages", &self.pages.len()).finish()
    }
}
