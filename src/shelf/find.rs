//! Finding the books in a folder.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::{Book, Shelf};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::source::{fold_name, sort_naturally};

impl Shelf {
    /// Adds a file, whatever its name, or the `.djvu` and `.djv` files of a folder and of those within it, in natural
    /// order. It fails only if it is cancelled.
    ///
    /// An indirect document is one book. What is hidden, links to folders, and files that are on the shelf already are
    /// passed over.
    pub fn add(&mut self, path: impl AsRef<Path>, job: &Job) -> Result<()> {
        let path = path.as_ref();
        if path.is_dir() {
            return self.add_folder(path, Path::new(""), job);
        }
        let (book, _) = self.look_at(path, Path::new(""));
        self.push(book);
        job.check()
    }

    fn add_folder(&mut self, folder: &Path, within: &Path, job: &Job) -> Result<()> {
        let paths = visible_entries(folder).unwrap_or_else(|error| {
            self.problems.push(Error::from(error).in_file(folder));
            Vec::new()
        });
        let (mut books, mut parts) = (Vec::new(), HashSet::new());
        // A link that leads nowhere is a book that fails, and a pipe is none.
        for path in paths.iter().filter(|path| has_djvu_name(path) && (path.is_file() || !path.exists())) {
            job.check()?;
            let (book, files) = self.look_at(path, within);
            let own_name = caseless_name(path);
            parts.extend(files.iter().map(|file| fold_name(file.as_bytes())).filter(|file| *file != own_name));
            books.push(book);
        }
        books.into_iter().filter(|book| !parts.contains(&caseless_name(&book.path))).for_each(|book| self.push(book));
        for inner in paths.iter().filter(|path| path.symlink_metadata().is_ok_and(|found| found.is_dir())) {
            self.add_folder(inner, &within.join(inner.file_name().unwrap_or_default()), job)?;
        }
        job.check()
    }

    /// The book at a path, and the files beside it if it is an index.
    fn look_at(&self, path: &Path, within: &Path) -> (Book, Vec<String>) {
        // A pipe can be read only once.
        let document = path.is_file().then(|| self.options.open(path).ok()).flatten();
        let (page_count, files) = document.map_or((None, Vec::new()), |it| (Some(it.page_count()), it.files()));
        let name = within.join(path.file_name().unwrap_or_default());
        (Book { path: path.into(), name, output: None, page_count, document: None }, files)
    }

    fn push(&mut self, book: Book) {
        if self.real_paths.insert(book.path.canonicalize().unwrap_or_else(|_| book.path.clone())) {
            self.books.push(book);
        }
    }
}

fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| !caseless_name(path).starts_with('.'));
    sort_naturally(&mut paths);
    Ok(paths)
}

fn caseless_name(path: &Path) -> String {
    fold_name(path.file_name().unwrap_or_default().as_encoded_bytes())
}

pub(crate) fn has_djvu_name(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("djvu") || it.eq_ignore_ascii_case("djv"))
}
