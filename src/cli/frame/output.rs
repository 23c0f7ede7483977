//! Outputs: files that appear whole or not at all, devices, and standard output.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::failure::WriteError;
use super::target::OutputTarget;
use super::{Context, Failure, Result, is_dash};
use crate::export::FactsJson;

/// A buffered output whose errors name it. A file appears only on [`finish`](Self::finish).
pub struct Output {
    name: String,
    file: BufWriter<OutputTarget>,
    bytes_written: u64,
}

impl Context {
    /// An output for binary data. It is neither an input opened so far nor a terminal.
    pub fn create(&self, path: &Path) -> Result<Output> {
        let output = self.create_text(path)?;
        if output.file.get_ref().is_terminal() {
            return Err(Failure::usage("binary data is not for a terminal: name a file with -o, or redirect it"));
        }
        Ok(output)
    }

    /// As [`create`](Self::create), for one of a series of pictures. Their folder is made if need be, and none waits
    /// for the disk.
    pub fn create_in_series(&self, path: &Path) -> Result<Output> {
        if let Some(folder) = path.parent().filter(|folder| !folder.is_dir()) {
            fs::create_dir_all(folder).map_err(|error| WriteError::wrap(&path.display().to_string(), error))?;
        }
        let mut output = self.create(path)?;
        if let OutputTarget::File(file) = output.file.get_mut() {
            file.skip_sync();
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
        Output::new(path.display().to_string(), OutputTarget::open(path))
    }
}

impl Output {
    /// Standard output. On a terminal, control codes are spelt out.
    pub fn stdout() -> Result<Self> {
        Self::new("standard output".into(), OutputTarget::stdout())
    }

    /// Standard output for a caller that spells out control codes by itself, so that its colours get through.
    pub fn stdout_with_colors() -> Result<Self> {
        Self::new("standard output".into(), OutputTarget::stdout().map(OutputTarget::verbatim))
    }

    fn new(name: String, opened: io::Result<OutputTarget>) -> Result<Self> {
        let target = opened.map_err(|error| WriteError::wrap(&name, error))?;
        Ok(Self { name, file: BufWriter::with_capacity(32 << 10, target), bytes_written: 0 })
    }

    pub(super) fn bytes_written(&self) -> u64 {
        self.bytes_written
    }

    /// Writes what is buffered, and puts a file in its place.
    pub fn finish(self) -> Result {
        let finished = self.file.into_inner().map_err(io::IntoInnerError::into_error).and_then(OutputTarget::commit);
        Ok(finished.map_err(|error| WriteError::wrap(&self.name, error))?)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes).map_err(|error| WriteError::wrap(&self.name, error))?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|error| WriteError::wrap(&self.name, error))
    }
}

pub fn print_json(facts: FactsJson<'_>) -> Result {
    let mut out = Output::stdout()?;
    facts.write(&mut out)?;
    writeln!(out)?;
    out.finish()
}
