//! How a document is opened.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::Document;
use super::container::Container;
use crate::cache::Cache;
use crate::error::{Error, Result};
use crate::format::code_page::CodePage;
use crate::limits::Limits;
use crate::source::{Folder, Input, Resolver, Source, open_file, open_file_lightly};

/// The id of a single page that has no file name.
const NAMELESS_PAGE: &[u8] = b"page.djvu";

/// Opens documents with other settings than those of [`Document::open`].
///
/// ```
/// use djvukit::{Cache, Limits, OpenOptions};
///
/// let options = OpenOptions::new().limits(Limits::new().page_pixels(50_000_000)).cache(&Cache::new(32 << 20));
/// let document = options.open("testdata/sample.djvu")?;
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct OpenOptions {
    limits: Limits,
    cache: Option<Cache>,
    other_files: OtherFiles,
    reopens: bool,
    code_page: Option<CodePage>,
}

#[derive(Clone, Default)]
enum OtherFiles {
    #[default]
    InFolder,
    Resolved(Arc<dyn Resolver>),
    Never,
}

impl OpenOptions {
    /// The default limits, and a cache of its own for each document.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the document may ask of the decoder.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Where decoded layers are kept.
    pub fn cache(self, cache: &Cache) -> Self {
        Self { cache: Some(cache.clone()), ..self }
    }

    /// What opens the files that the document names. By default a document opened by its path
    /// reads them from its own folder, and any other document reads none.
    pub fn resolver(self, resolver: impl Resolver) -> Self {
        Self { other_files: OtherFiles::Resolved(Arc::new(resolver)), ..self }
    }

    /// Reads no file but the one opened. Use it where strangers' documents share a folder.
    pub fn no_other_files(self) -> Self {
        Self { other_files: OtherFiles::Never, ..self }
    }

    /// Whether the file stays open while the document lives. If not, it is opened for each read,
    /// so that a program can hold more documents than it may have open files. Default: true.
    pub fn keep_open(self, keep_open: bool) -> Self {
        Self { reopens: !keep_open, ..self }
    }

    /// How to read the text, bookmarks and annotations that are not UTF-8. By default it is guessed.
    #[cfg(feature = "code-pages")]
    pub fn code_page(self, code_page: CodePage) -> Self {
        Self { code_page: Some(code_page), ..self }
    }

    /// Opens a file, reading only its directory.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document> {
        let path = path.as_ref();
        let name = path.file_name().map_or(NAMELESS_PAGE, |name| name.as_encoded_bytes());
        let source = if self.reopens { open_file_lightly(path) } else { open_file(path) };
        let folder = Folder::around(path).map(|folder| Arc::new(folder) as _);
        let opened = source.map_err(Error::from).and_then(|source| self.open_source(source, name, folder));
        opened.map_err(|error| error.in_file(path))
    }

    /// Opens a document in memory.
    pub fn from_bytes(&self, bytes: impl Into<Vec<u8>>) -> Result<Document> {
        self.from_source(bytes.into())
    }

    /// Opens a document from any source, reading only its directory.
    pub fn from_source(&self, source: impl Source) -> Result<Document> {
        self.open_source(Arc::new(source), NAMELESS_PAGE, None)
    }

    fn open_source(&self, source: Arc<dyn Source>, name: &[u8], folder: Option<Arc<dyn Resolver>>) -> Result<Document> {
        let resolver = match &self.other_files {
            OtherFiles::InFolder => folder,
            OtherFiles::Resolved(resolver) => Some(Arc::clone(resolver)),
            OtherFiles::Never => None,
        };
        let container = Container::open(Input::new(source), name, resolver, self.limits)?;
        Ok(Document::new(container, self.cache.clone().unwrap_or_default(), self.code_page))
    }
}

impl fmt::Debug for OpenOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OpenOptions").field("limits", &self.limits).field("cache", &self.cache).finish_non_exhaustive()
    }
}
