//! Where a path leads, and whether a file may be put there.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The absolute path that a write to `path` would reach. A link is followed even if nothing is there yet.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    let mut path = path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        if let Ok(real) = fs::canonicalize(&path) {
            return Ok(real);
        }
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(target);
    }
    Err(io::Error::new(ErrorKind::InvalidInput, "it is a link that leads in a circle"))
}

/// Of an absolute path.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Whether it is a folder, or is spelt as one.
pub(crate) fn names_a_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(path::is_separator) || path.is_dir()
}

/// What is at the path now, if anything.
pub(crate) fn check_replaceable(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path).ok() {
        Some(old) if old.is_dir() => Err(is_a_folder()),
        Some(old) if !old.is_file() => Err(io::Error::new(ErrorKind::InvalidInput, "it is not a regular file")),
        Some(old) if old.permissions().readonly() => {
            Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"))
        }
        old => Ok(old),
    }
}

pub(super) fn is_a_folder() -> io::Error {
    io::Error::new(ErrorKind::IsADirectory, "it is a folder, and a file's name is needed")
}
