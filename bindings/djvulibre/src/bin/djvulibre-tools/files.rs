//! Files, and the dash that stands for a standard stream.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use djvukit::{AtomicFile, Cache, Document, OpenOptions};

use crate::failure::{About, Result, fail};

const BUFFER_BYTES: usize = 64 << 10;

pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

pub fn input(path: &Path) -> Result<Box<dyn Read>> {
    Ok(if is_dash(path) { Box::new(io::stdin()) } else { Box::new(File::open(path).about_file(path)?) })
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input(path)?.read_to_end(&mut bytes).about_file(path)?;
    Ok(bytes)
}

/// For going through its pages once.
pub fn document(path: &Path) -> Result<Document> {
    open_with(path, &OpenOptions::new().cache(&Cache::one_pass()))
}

pub fn open_with(path: &Path, options: &OpenOptions) -> Result<Document> {
    if is_dash(path) { options.from_bytes(read(path)?) } else { options.open(path) }.about_file(path)
}

/// Without the search for line ends that the standard library's handle makes.
pub fn stdout() -> Result<BufWriter<File>> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
    Ok(BufWriter::with_capacity(BUFFER_BYTES, handle.into()))
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| fs::canonicalize(path).ok();
    one.is_file() && identity(one) == identity(other)
}

/// For what is made from `source`. The very file is written, since its caller may be holding it open.
pub fn output(path: &Path, source: &Path) -> Result<BufWriter<File>> {
    if is_dash(path) {
        return stdout();
    }
    if is_same_file(path, source) {
        return fail(format!("{}: the output would overwrite the input", path.display()));
    }
    Ok(BufWriter::with_capacity(BUFFER_BYTES, File::create(path).about_file(path)?))
}

/// Writes a document, which replaces an old file in one step. An empty file is filled instead: that is what a
/// caller's temporary file looks like, and it may be read through the handle that made it.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> djvukit::Result<()>) -> Result {
    if is_dash(path) || fs::metadata(path).is_ok_and(|old| !old.is_file() || old.len() == 0) {
        let mut out = output(path, Path::new(""))?;
        write(&mut out).about_file(path)?;
        return out.flush().about_file(path);
    }
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, AtomicFile::create(path).about_file(path)?);
    write(&mut out).about_file(path)?;
    out.into_inner().map_err(io::IntoInnerError::into_error).and_then(AtomicFile::commit).about_file(path)
}

/// A name for printing: a byte that is not UTF-8 shows as a question mark.
pub fn shown(name: &[u8]) -> String {
    name.utf8_chunks().flat_map(|part| [part.valid().into(), "?".repeat(part.invalid().len())]).collect()
}
