//! Outputs: files that appear whole or not at all, devices, and standard output.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use serde::Serialize;

use super::failure::WriteError;
use super::terminal::printable_lines;
use super::{Context, Failure, Result, is_dash};
use crate::atomic::AtomicFile;

/// A buffered output whose errors name it. A file appears only on [`finish`](Self::finish).
pub struct Output {
    name: String,
    file: BufWriter<Target>,
    is_terminal: bool,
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
        Self::new("standard output".into(), raw_stdout().map(Target::Stream))
    }

    /// An output that may take the place of an input.
    pub fn replace(path: &Path) -> Result<Self> {
        Self::new(path.display().to_string(), Target::open(path))
    }

    fn new(name: String, opened: io::Result<Target>) -> Result<Self> {
        let target = opened.map_err(|error| WriteError::wrap(&name, error))?;
        let is_terminal = matches!(&target, Target::Stream(stream) if stream.is_terminal());
        Ok(Self { name, is_terminal, file: BufWriter::with_capacity(32 << 10, target) })
    }

    /// Writes what is buffered, and puts a file in its place.
    pub fn finish(self) -> Result {
        let finished = self.file.into_inner().map_err(io::IntoInnerError::into_error).and_then(Target::commit);
        Ok(finished.map_err(|error| WriteError::wrap(&self.name, error))?)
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

enum Target {
    /// A device or a pipe, which takes bytes as they come.
    Stream(File),
    File(AtomicFile),
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|found| !found.is_dir() && (!found.is_file() || path.starts_with("/dev/fd"))) {
            return File::options().append(true).open(path).map(Self::Stream);
        }
        AtomicFile::create(path).map(Self::File)
    }

    fn commit(self) -> io::Result<()> {
        match self {
            Self::Stream(_) => Ok(()),
            Self::File(file) => file.commit(),
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stream(stream) => stream.write(bytes),
            Self::File(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
