//! The handle to an open document.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::container::{Component, Container, DocumentKind};
use super::content::CodePageChoice;
use super::{LinkResolver, OpenOptions, Page};
use crate::cache::{Cache, Owner};
use crate::error::{Error, Result, Warning};
use crate::format::code_page::CodePage;
use crate::format::directory::{Directory, Entry};
use crate::limits::Limits;
use crate::source::Source;

/// An open document. Clones are cheap, share everything and may go to other threads.
///
/// ```
/// let document = djvukit::Document::open("testdata/sample.djvu")?;
/// for page in document.pages() {
///     let page = page?;
///     println!("page {} is {} at {} dpi", page.index() + 1, page.size(), page.dpi());
/// }
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone)]
pub struct Document(Arc<Shared>);

struct Shared {
    container: Container,
    cache: Cache,
    cache_owner: Owner,
    link_resolver: OnceLock<LinkResolver>,
    code_page: CodePageChoice,
}

impl Document {
    /// Opens a file, reading only its directory. [`OpenOptions`] has the other settings.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        OpenOptions::new().open(path)
    }

    /// Opens a document in memory.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        OpenOptions::new().from_bytes(bytes)
    }

    /// Opens a document from any source, reading only its directory.
    pub fn from_source(source: impl Source) -> Result<Self> {
        OpenOptions::new().from_source(source)
    }

    pub(super) fn new(container: Container, cache: Cache, code_page: Option<CodePage>) -> Self {
        Self(Arc::new(Shared {
            container,
            cache_owner: cache.new_owner(),
            cache,
            link_resolver: OnceLock::new(),
            code_page: CodePageChoice::new(code_page),
        }))
    }

    /// How the document is stored.
    pub fn kind(&self) -> DocumentKind {
        self.container().kind
    }

    /// The number of pages, lost ones included. It is at least 1.
    pub fn page_count(&self) -> usize {
        self.container().pages.len()
    }

    /// A page, counting from 0. This reads its header and no image data.
    pub fn page(&self, index: usize) -> Result<Page> {
        let count = self.page_count();
        if index >= count {
            return Err(Error::past_end(index, count));
        }
        Page::open(self.clone(), index).map_err(|error| error.on_page(index))
    }

    /// Every page in order. One that fails does not stop the rest.
    pub fn pages(&self) -> impl ExactSizeIterator<Item = Result<Page>> + DoubleEndedIterator + use<> {
        let document = self.clone();
        (0..self.page_count()).map(move |index| document.page(index))
    }

    /// The id by which links name a page, read from the directory alone. `None` past the end.
    pub fn page_id(&self, index: usize) -> Option<String> {
        Some(self.page_entry(index)?.id_text().into())
    }

    /// The label of a page, such as `iv`, if it has one. It is read from the directory alone.
    pub fn page_label(&self, index: usize) -> Option<String> {
        Some(self.page_entry(index)?.label()?.into())
    }

    /// The names of the files beside the index, if the document is indirect.
    pub fn files(&self) -> Vec<String> {
        let Directory { is_bundled, entries } = self.directory();
        entries.iter().filter(|_| !is_bundled).map(|entry| entry.id_text().into()).collect()
    }

    /// The damage that opening worked around. That of pages is in their reports.
    pub fn warnings(&self) -> &[Warning] {
        &self.container().warnings
    }

    pub(crate) fn container(&self) -> &Container {
        &self.0.container
    }

    pub(crate) fn directory(&self) -> &Directory {
        &self.container().directory
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.container().limits
    }

    pub(crate) fn page_entry(&self, index: usize) -> Option<&Entry> {
        self.container().pages.get(index).map(|&entry| &self.directory().entries[entry])
    }

    /// The component of a directory entry, with all the chunks that can ever be listed.
    pub(crate) fn component(&self, entry: usize) -> Result<Arc<Component>> {
        let component = self.container().component(entry)?;
        component.form.require_listed()?;
        Ok(component)
    }

    /// The payload of the NAVM chunk.
    pub(crate) fn outline_chunk(&self) -> Result<Option<Vec<u8>>> {
        self.container().outline_chunk()
    }

    pub(super) fn cache(&self) -> &Cache {
        &self.0.cache
    }

    pub(super) fn code_page_choice(&self) -> &CodePageChoice {
        &self.0.code_page
    }

    pub(super) fn link_resolver(&self) -> &OnceLock<LinkResolver> {
        &self.0.link_resolver
    }

    pub(super) fn cache_owner(&self) -> Owner {
        self.0.cache_owner
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.cache.forget_owner(self.cache_owner);
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("kind", &self.kind()).field("page_count", &self.page_count()).finish()
    }
}
