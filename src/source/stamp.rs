//! Noticing that a file has changed.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::SystemTime;

/// The length of a file and the time of its last change. Its inode is no part of it, since some file systems make
/// those numbers up afresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(super) size: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    /// The kind of the error for a changed file. A network file system gives it for the same cause.
    pub(crate) const CHANGED: ErrorKind = ErrorKind::StaleNetworkFileHandle;

    pub(crate) fn of(file: &Metadata) -> Self {
        Self { size: file.len(), modified: file.modified().ok() }
    }

    /// Fails if the open file has been written to. Another file may have taken its `path`.
    pub(crate) fn check_file(self, file: &File, path: &Path) -> io::Result<()> {
        self.check(file.metadata(), path)
    }

    /// Fails if the file at `path` has been written to, replaced or removed.
    pub(crate) fn check_path(self, path: &Path) -> io::Result<()> {
        self.check(path.metadata(), path)
    }

    pub(super) fn is_no_newer_than(self, other: Self) -> bool {
        self.modified <= other.modified
    }

    fn check(self, found: io::Result<Metadata>, path: &Path) -> io::Result<()> {
        match found {
            Ok(now) if Self::of(&now) == self => Ok(()),
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            _ => Err(io::Error::new(Self::CHANGED, format!("{} changed while it was being read", path.display()))),
        }
    }
}
