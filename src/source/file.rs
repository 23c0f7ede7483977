//! Files as sources.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::Source;

/// Opens a file for positional reads. A pipe or a device is read to its end first.
pub(crate) fn open_file(path: &Path) -> io::Result<Arc<dyn Source>> {
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_file() {
        return Ok(Arc::new(OpenFile { file: Mutex::new(file), size: metadata.len() }));
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(Arc::new(bytes))
}

/// As [`open_file`], but a regular file is not held open.
pub(crate) fn open_file_lightly(path: &Path) -> io::Result<Arc<dyn Source>> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return open_file(path);
    }
    Ok(Arc::new(ClosedFile { path: std::path::absolute(path)?, size: metadata.len() }))
}

struct OpenFile {
    file: Mutex<File>,
    size: u64,
}

impl Source for OpenFile {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        read_at(&self.file.lock().unwrap_or_else(PoisonError::into_inner), offset, buffer)
    }
}

/// A file that is opened for each read: a book can have more files than a process may hold open.
pub(super) struct ClosedFile {
    pub(super) path: PathBuf,
    pub(super) size: u64,
}

impl Source for ClosedFile {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        read_at(&File::open(&self.path)?, offset, buffer)
    }
}

/// Leaves the file's position alone, which processes forked from this one share.
#[cfg(unix)]
fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}
