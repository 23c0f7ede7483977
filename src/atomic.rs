//! Files that appear whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// A file that is written beside its path, and moves there in one step on [`commit`](Self::commit). If it is
/// dropped instead, nothing is left of it.
///
/// An old file stays whole until then, and passes on its permissions. A symbolic link stays one: the file that it
/// leads to is replaced. Writes are not buffered.
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    written: TempPath,
    target: PathBuf,
    /// Waiting for the disk is slow, and worth it only where a crash could lose an old document.
    syncs: bool,
}

impl AtomicFile {
    /// Starts a file for `path`. It fails if a read-only file, or anything but a file, is there.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(is_a_folder());
        }
        Self::replacing(real_path(path)?, path.exists())
    }

    /// As `create`, but a link at `target` is itself replaced.
    pub(crate) fn replacing(target: PathBuf, syncs: bool) -> io::Result<Self> {
        let old = check_replaceable(&target)?;
        let folder = target.parent().filter(|folder| folder.is_dir());
        let folder = folder.ok_or_else(|| io::Error::new(ErrorKind::NotFound, "its folder does not exist"))?;
        let create = |path: &Path| File::create_new(path);
        let (file, written) = tempfile::Builder::new().prefix(".djvukit-").make_in(folder, create)?.into_parts();
        if let Some(old) = old {
            inherit_owner(&file, &old);
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file, written, target, syncs })
    }

    /// Puts the file in its place.
    pub fn commit(self) -> io::Result<()> {
        if self.syncs {
            self.file.sync_all()?;
        }
        drop(self.file);
        self.written.persist(self.target).map_err(|failed| failed.error)
    }

    pub(crate) fn fill<T>(self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let mut out = BufWriter::new(self);
        let written = write(&mut out)?;
        out.into_inner().map_err(io::IntoInnerError::into_error)?.commit()?;
        Ok(written)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Writes an [`AtomicFile`].
pub(crate) fn save<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    AtomicFile::create(path).map_err(|error| Error::from(error).about(path.display()))?.fill(write)
}

pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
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

fn is_a_folder() -> io::Error {
    io::Error::new(ErrorKind::IsADirectory, "it is a folder, and a file's name is needed")
}

/// As far as we may: only root can give a file away, but a member can keep it in its group.
#[cfg(unix)]
fn inherit_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn inherit_owner(_: &File, _: &Metadata) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("book.djvu");
        save(&path, |out| Ok(out.write_all(b"old")?)).unwrap();
        let disk_fills = |out: &mut dyn Write| -> Result<()> {
            out.write_all(&[0; 100_000])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        };
        assert!(save(&path, disk_fills).is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
