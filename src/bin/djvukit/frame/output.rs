//! Outputs: files that appear whole or not at all, devices, and standard output.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use tempfile::TempPath;

use super::failure::WriteError;
use super::terminal::printable_lines;
use super::{Context, Failure, Result, is_dash};

/// A buffered output whose errors name it. A file appears only on [`finish`](Self::finish).
pub struct Output {
    name: String,
    file: BufWriter<File>,
    is_terminal: bool,
    /// The file being written, and the place that it moves to.
    pending: Option<(TempPath, PathBuf)>,
}

impl Context {
    /// An output for binary data. It is neither an input opened so far nor a terminal.
    pub fn create(&self, path: &Path) -> Result<Output> {
        let output = self.create_text(path)?;
        if output.is_terminal {
            return Err(Failure::usage("binary data is not for a terminal: name a file with -o, or redirect it"));
        }
        Ok(output)
    }

    /// An output for text, which is not an input opened so far.
    pub fn create_text(&self, path: &Path) -> Result<Output> {
        if is_dash(path) || path == Path::new("/dev/stdout") {
            return Output::stdout();
        }
        if path.is_file() && self.is_input(path) {
            return Err(Failure::Fatal(format!(
                "will not overwrite the input {}: choose another name",
                path.display()
            )));
        }
        Output::replace(path)
    }
}

impl Output {
    /// Standard output. On a terminal, control codes are spelt out.
    pub fn stdout() -> Result<Self> {
        Self::new("standard output".into(), raw_stdout().map(|file| (file, None)))
    }

    /// An output that may take the place of an input.
    pub fn replace(path: &Path) -> Result<Self> {
        Self::new(path.display().to_string(), open(path))
    }

    fn new(name: String, opened: io::Result<Opened>) -> Result<Self> {
        let (file, pending) = opened.map_err(|error| WriteError::wrap(&name, error))?;
        Ok(Self { name, is_terminal: file.is_terminal(), file: BufWriter::with_capacity(32 << 10, file), pending })
    }

    /// Writes what is buffered, and puts a file in its place.
    pub fn finish(mut self) -> Result {
        self.flush()?;
        let Some((written, target)) = self.pending else { return Ok(()) };
        Ok(commit(self.file.get_ref(), written, &target).map_err(|error| WriteError::wrap(&self.name, error))?)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = if self.is_terminal {
            self.file.write_all(printable_lines(&String::from_utf8_lossy(bytes)).as_bytes()).map(|()| bytes.len())
        } else {
            self.file.write(bytes)
        };
        written.map_err(|error| WriteError::wrap(&self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|error| WriteError::wrap(&self.name, error))
    }
}

/// Prints a value as indented JSON.
pub fn print_json(value: &impl Serialize) -> Result {
    let mut out = Output::stdout()?;
    serde_json::to_writer_pretty(&mut out, value)?;
    writeln!(out)?;
    out.finish()
}

/// `io::Stdout` searches every write for line ends, which costs as much as drawing a page.
fn raw_stdout() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(File::from)
}

type Opened = (File, Option<(TempPath, PathBuf)>);

fn open(path: &Path) -> io::Result<Opened> {
    let existing = fs::metadata(path).ok();
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    if names_folder || existing.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, and a file's name is needed"));
    }
    if existing.as_ref().is_some_and(|file| !file.is_file() || path.starts_with("/dev/fd")) {
        return Ok((File::options().append(true).open(path)?, None));
    }
    if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    // A link stays a link: the file that it leads to is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"))?;
    let create = |path: &Path| File::create_new(path);
    let (file, written) = tempfile::Builder::new().prefix(".djvukit-").make_in(folder, create)?.into_parts();
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some((written, target))))
}

fn commit(file: &File, written: TempPath, target: &Path) -> io::Result<()> {
    // Waiting for the disk is slow, and a crash can lose something only if there is an old file.
    if target.exists() {
        file.sync_all()?;
    }
    written.persist(target).map_err(|failed| failed.error)
}
