//! Many books at once: finding them in folders, working on them side by side, and searching them.
//!
//! ```
//! use djvukit::shelf::{Finding, Shelf};
//! use djvukit::{Job, OpenOptions, Query};
//!
//! let (mut shelf, job) = (Shelf::new(&OpenOptions::new()), Job::new());
//! shelf.add("testdata", &job)?;
//! shelf.search(&Query::new("ink and paper"), None, &job, |book, finding| {
//!     if let Finding::Hit(hit) = finding {
//!         println!("{}, page {}: {}", book.path().display(), hit.page() + 1, hit.context());
//!     }
//!     Ok::<_, djvukit::Error>(())
//! })?;
//! # Ok::<(), djvukit::Error>(())
//! ```

mod find;
#[cfg(feature = "cli")]
mod outputs;
mod search;
mod work;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

#[cfg(feature = "cli")]
pub(crate) use find::has_djvu_name;
#[cfg(feature = "cli")]
pub(crate) use outputs::with_extension;
pub use search::Finding;

use crate::document::{Document, OpenOptions};
use crate::error::{Error, Result};

/// A list of books. See the [module](self) for an example.
#[derive(Debug)]
pub struct Shelf {
    options: OpenOptions,
    books: Vec<Book>,
    real_paths: HashSet<PathBuf>,
    problems: Vec<Error>,
}

/// A file that is meant as a document, and may yet turn out to be none.
#[derive(Clone, Debug)]
pub struct Book {
    path: PathBuf,
    /// Its path within the folder that was added.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command names outputs"))]
    name: PathBuf,
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command names outputs"))]
    output: Option<PathBuf>,
    page_count: Option<usize>,
    document: Option<Document>,
}

impl Shelf {
    /// An empty shelf, whose books will be opened with these options.
    pub fn new(options: &OpenOptions) -> Self {
        Self { options: options.clone(), books: Vec::new(), real_paths: HashSet::new(), problems: Vec::new() }
    }

    /// Adds a document that is open already, with what stands for its path.
    pub fn add_document(&mut self, name: impl Into<PathBuf>, document: &Document) {
        let (name, page_count) = (name.into(), Some(document.page_count()));
        self.books.push(Book { path: name.clone(), name, output: None, page_count, document: Some(document.clone()) });
    }

    /// The books, in the order in which they were added.
    pub fn books(&self) -> &[Book] {
        &self.books
    }

    /// Why some folders could not be listed.
    pub fn problems(&self) -> &[Error] {
        &self.problems
    }

    /// Takes off the books for which `stays` is false.
    pub fn retain(&mut self, stays: impl FnMut(&Book) -> bool) {
        self.books.retain(stays);
    }

    /// Opens one of the books.
    pub fn open(&self, book: &Book) -> Result<Document> {
        book.document.clone().map_or_else(|| self.options.open(&book.path), Ok)
    }
}

impl Book {
    /// Where it is. That of an indirect document is its index.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its number of pages, if it could be opened when it was added.
    pub fn page_count(&self) -> Option<usize> {
        self.page_count
    }

    /// What it counts for in progress.
    fn steps(&self) -> usize {
        self.page_count.unwrap_or(1)
    }

    /// Where its result goes, after [`Shelf::name_outputs`].
    #[cfg(feature = "cli")]
    pub(crate) fn output(&self) -> Option<&Path> {
        self.output.as_deref()
    }
}
