//! Where the result of each book goes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::find::has_djvu_name;
use super::{Book, Shelf};
use crate::error::{Error, Result};
use crate::source::fold_name;

impl Shelf {
    /// Gives each book its [`output`](Book::output), with this extension: in `folder`, at the place that the book has
    /// within the folder that was added, or else beside the book. Nothing is written.
    ///
    /// Where `folder` lies within a folder that was added, the books in it are taken for earlier results, and are
    /// taken off the shelf. The call fails if an output is one of the books, or if two are the same or differ only
    /// in letter case.
    pub(crate) fn name_outputs(&mut self, folder: Option<&Path>, extension: &str) -> Result<()> {
        if let Some(folder) = folder.and_then(|folder| folder.canonicalize().ok()) {
            self.books.retain(|book| !book.was_found_by_entering(&folder));
        }
        let books: HashMap<_, _> =
            self.books.iter().filter_map(|it| Some((it.path.canonicalize().ok()?, it))).collect();
        let (mut taken, mut outputs) = (HashMap::new(), Vec::new());
        for book in &self.books {
            let output = with_extension(folder.map_or(book.path.clone(), |folder| folder.join(&book.name)), extension);
            let (path, name) = (book.path.display(), output.display());
            if let Some(other) = taken.insert(fold_name(output.as_os_str().as_encoded_bytes()), book) {
                let other = other.path.display();
                return Err(Error::invalid_input(format!("{other} and {path} would both become {name}: rename one")));
            }
            if output.canonicalize().is_ok_and(|real| books.contains_key(&real)) {
                return Err(Error::invalid_input(format!(
                    "will not overwrite the input {name}: choose another folder"
                )));
            }
            outputs.push(output);
        }
        self.books.iter_mut().zip(outputs).for_each(|(book, output)| book.output = Some(output));
        Ok(())
    }
}

impl Book {
    fn was_found_by_entering(&self, real_folder: &Path) -> bool {
        let mut entered = self.path.ancestors().take(self.name.components().count()).skip(1);
        entered.any(|folder| folder.canonicalize().is_ok_and(|folder| folder == real_folder))
    }
}

/// `vol.1` and `vol.2` must not both lose their numbers.
pub(crate) fn with_extension(path: PathBuf, extension: &str) -> PathBuf {
    if has_djvu_name(&path) { path.with_extension(extension) } else { path.with_added_extension(extension) }
}
