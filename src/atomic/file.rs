//! A file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::inherit::inherit;
use super::target::{check_replaceable, folder_of, is_a_folder, names_a_folder, real_path};
use super::temporary;
use crate::error::{Error, Result};
use crate::source::Stamp;

/// A file that is written beside its path, and moves there in one step on [`commit`](Self::commit). If it is
/// dropped instead, nothing is left of it.
///
/// An old file stays whole until then. On Unix it passes on its owner, permissions and extended attributes. A
/// symbolic link stays one: the file that it leads to is replaced, or made. Writes are not buffered.
///
/// ```no_run
/// use std::io::Write;
///
/// let mut file = djvukit::AtomicFile::create("notes.txt")?;
/// file.write_all(b"all or nothing")?;
/// file.commit()?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    name: Option<TempPath>,
    target: PathBuf,
    /// Waiting for the disk is slow, and worth it only where a crash could lose an old document.
    syncs: bool,
    /// Of the only file that it may replace.
    expected: Option<Stamp>,
}

impl AtomicFile {
    /// Starts a file for `path`. It fails if a read-only file, or anything but a file, is there.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        if names_a_folder(path) {
            return Err(is_a_folder());
        }
        Self::replacing(real_path(path)?, path.exists(), None)
    }

    /// As `create`, but a link at `target` is itself replaced. With a stamp, committing fails if the file there has
    /// changed since.
    pub(crate) fn replacing(target: PathBuf, syncs: bool, expected: Option<Stamp>) -> io::Result<Self> {
        check_replaceable(&target)?;
        if !folder_of(&target).is_dir() {
            return Err(io::Error::new(ErrorKind::NotFound, "its folder does not exist"));
        }
        let (file, name) = match temporary::create_nameless(&target) {
            Some(file) => (file, None),
            None => temporary::create_named(&target).map(|(file, name)| (file, Some(name)))?,
        };
        Ok(Self { file, name, target, syncs, expected })
    }

    /// For a file that can be made again, which is not worth waiting for the disk.
    #[cfg(feature = "cli")]
    pub(crate) fn skip_sync(&mut self) {
        self.syncs = false;
    }

    /// What a program must remove if a signal ends it now. It is `None` where a file needs no name until it is
    /// committed, as on most of Linux's file systems.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn temporary_path(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    /// Puts the file in its place.
    pub fn commit(mut self) -> io::Result<()> {
        inherit(&self.file, &self.target);
        if self.syncs {
            temporary::sync(&self.file)?;
        }
        if let Some(stamp) = self.expected {
            stamp.check_path(&self.target)?;
        }
        let name = match self.name.take() {
            Some(name) => name,
            None if temporary::link(&self.file, &self.target).is_ok() => return Ok(()),
            None => match temporary::link_beside(&self.file, &self.target) {
                Ok(name) => name,
                Err(_) => return self.named_copy()?.commit(),
            },
        };
        drop(self.file);
        temporary::rename(name, &self.target)
    }

    /// For a system that forbids links, or has no `/proc`.
    fn named_copy(mut self) -> io::Result<Self> {
        let (mut file, name) = temporary::create_named(&self.target)?;
        self.file.rewind()?;
        io::copy(&mut self.file, &mut file)?;
        Ok(Self { file, name: Some(name), ..self })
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

impl Seek for AtomicFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// Writes an [`AtomicFile`].
pub(crate) fn save<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    AtomicFile::create(path).map_err(|error| Error::from(error).in_file(path))?.fill(write)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn put(path: &Path, text: &str) -> Result<()> {
        save(path, |out| Ok(out.write_all(text.as_bytes())?))
    }

    fn count(folder: &tempfile::TempDir) -> usize {
        fs::read_dir(folder.path()).unwrap().count()
    }

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("book.djvu");
        put(&path, "old").unwrap();
        let disk_fills = |out: &mut dyn Write| -> Result<()> {
            out.write_all(&[0; 100_000])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        };
        assert!(save(&path, disk_fills).is_err());
        assert_eq!((fs::read(&path).unwrap(), count(&folder)), (b"old".into(), 1));
    }

    #[test]
    fn a_file_with_a_name_goes_or_takes_its_place_like_any_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("book.djvu");
        let named = || {
            let mut file = AtomicFile::create(&path).unwrap();
            file.write_all(b"new").unwrap();
            file.named_copy().unwrap()
        };
        assert!(named().temporary_path().is_some_and(Path::exists));
        assert_eq!(count(&folder), 0);
        put(&path, "old").unwrap();
        named().commit().unwrap();
        assert_eq!((fs::read(&path).unwrap(), count(&folder)), (b"new".into(), 1));
    }

    #[test]
    #[cfg(unix)]
    fn links_are_written_through_even_if_they_dangle() {
        use std::os::unix::fs::symlink;
        let folder = tempfile::tempdir().unwrap();
        let at = |name| folder.path().join(name);
        fs::create_dir(at("shelf")).unwrap();
        for (link, target) in [("first", "shelf/second"), ("shelf/second", "../book"), ("circle", "circle")] {
            symlink(target, at(link)).unwrap();
        }
        put(&at("first"), "new").unwrap();
        assert_eq!(fs::read(at("book")).unwrap(), b"new");
        assert!(put(&at("circle"), "new").unwrap_err().message().contains("in a circle"));
        assert!(["first", "shelf/second", "circle"].iter().all(|link| at(link).is_symlink()));
    }

    #[test]
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    fn extended_attributes_are_kept() {
        // The system's temporary folder may be in memory, where there are none.
        let folder = tempfile::tempdir_in(folder_of(&std::env::current_exe().unwrap())).unwrap();
        let path = folder.path().join("book.djvu");
        put(&path, "old").unwrap();
        xattr::set(&path, "user.xdg.tags", b"unread").unwrap();
        put(&path, "new").unwrap();
        assert_eq!(xattr::get(&path, "user.xdg.tags").unwrap().unwrap(), b"unread");
    }
}
