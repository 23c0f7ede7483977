//! The files beside an index on disk.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fs, io};

use super::file::ClosedFile;
use super::stamp::Stamp;
use super::{Resolver, Source, fold_name};

/// Finds files in one folder, and never follows a link out of it.
pub(crate) struct Folder {
    path: PathBuf,
    index: PathBuf,
    index_stamp: Stamp,
    by_folded_name: OnceLock<HashMap<String, OsString>>,
}

impl Folder {
    /// The folder that holds `file`, or the target of that link.
    pub(crate) fn around(file: &Path) -> Option<Self> {
        let index = file.canonicalize().ok()?;
        let (path, index_stamp) = (index.parent()?.to_owned(), Stamp::of(&index.metadata().ok()?));
        Some(Self { path, index, index_stamp, by_folded_name: OnceLock::new() })
    }

    /// Copying between file systems changes the letter case and the normal form of names.
    fn find_loosely(&self, name: &str) -> Option<&OsString> {
        let list = || {
            let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
            let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
            names.sort();
            names.into_iter().map(|name| (fold_name(name.as_encoded_bytes()), name)).collect()
        };
        self.by_folded_name.get_or_init(list).get(&fold_name(name.as_bytes()))
    }

    fn find(&self, name: &str) -> io::Result<ClosedFile> {
        let path = self.path.join(name).canonicalize().or_else(|error| match self.find_loosely(name) {
            Some(found) => self.path.join(found).canonicalize(),
            None if error.kind() == io::ErrorKind::PermissionDenied => Err(error),
            None => Err(io::ErrorKind::NotFound.into()),
        })?;
        let refusal = |reason: &str| Err(io::Error::new(io::ErrorKind::InvalidData, reason));
        if !path.starts_with(&self.path) {
            return refusal("it links to a file outside the document's folder");
        }
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return refusal("it is not a regular file");
        }
        Ok(ClosedFile { path, stamp: Stamp::of(&metadata) })
    }
}

impl Resolver for Folder {
    fn open(&self, name: &str) -> io::Result<Arc<dyn Source>> {
        let found = self.find(name);
        // If the index has been replaced, a file that is newer or gone is so because of that.
        if !found.as_ref().is_ok_and(|file| file.stamp.is_no_newer_than(self.index_stamp)) {
            self.index_stamp.check_path(&self.index)?;
        }
        Ok(Arc::new(found?))
    }
}
