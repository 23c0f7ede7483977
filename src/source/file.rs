//! Files as sources. Each read is followed by a look at the file's stamp, so the bytes of two versions never mix.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Source;
use super::stamp::Stamp;

/// Opens a file for positional reads. A pipe or a device is read to its end first.
pub(crate) fn open_file(path: &Path) -> io::Result<Arc<dyn Source>> {
    from_open_file(File::open(path)?, path)
}

/// As [`open_file`]. The path serves only for messages.
pub(crate) fn from_open_file(mut file: File, path: &Path) -> io::Result<Arc<dyn Source>> {
    let metadata = file.metadata()?;
    if metadata.is_file() {
        return Ok(Arc::new(OpenFile {
            file,
            #[cfg(not(any(unix, windows)))]
            turn: Default::default(),
            path: path.into(),
            stamp: Stamp::of(&metadata),
        }));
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
    Ok(Arc::new(ClosedFile { path: std::path::absolute(path)?, stamp: Stamp::of(&metadata) }))
}

struct OpenFile {
    file: File,
    /// Where a read is a seek first, threads take turns.
    #[cfg(not(any(unix, windows)))]
    turn: std::sync::Mutex<()>,
    path: PathBuf,
    stamp: Stamp,
}

impl Source for OpenFile {
    fn size(&self) -> u64 {
        self.stamp.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        #[cfg(not(any(unix, windows)))]
        let _turn = self.turn.lock();
        let read = read_at(&self.file, offset, buffer);
        self.stamp.check_file(&self.file, &self.path).and(read)
    }
}

/// A file that is opened for each read: a book can have more files than a process may hold open.
pub(super) struct ClosedFile {
    pub(super) path: PathBuf,
    pub(super) stamp: Stamp,
}

impl Source for ClosedFile {
    fn size(&self) -> u64 {
        self.stamp.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let file = File::open(&self.path).or_else(|error| self.stamp.check_path(&self.path).and(Err(error)))?;
        let read = read_at(&file, offset, buffer);
        self.stamp.check_file(&file, &self.path).and(read)
    }
}

/// Leaves the file's position alone, which processes forked from this one share.
#[cfg(unix)]
fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_at(file: &File, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
    while !buffer.is_empty() {
        match std::os::windows::fs::FileExt::seek_read(file, buffer, offset) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(count) => (offset, buffer) = (offset + count as u64, &mut buffer[count..]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

#[cfg(not(any(unix, windows)))]
fn read_at(mut file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}
