//! What an output leads to: a file, a stream or a terminal.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{self, Path};

use super::interrupt::{remove_if_interrupted, undisturbed};
use super::terminal::printable_lines;
use crate::AtomicFile;

pub(super) enum OutputTarget {
    /// A device or a pipe, which takes bytes as they come.
    Stream(File),
    Terminal(Terminal<Box<dyn Write + Send>>),
    File(AtomicFile),
}

impl OutputTarget {
    pub(super) fn stdout() -> io::Result<Self> {
        // Only `io::Stdout` turns text into the UTF-16 that a Windows console needs.
        if io::stdout().is_terminal() {
            return Ok(Self::terminal(io::stdout()));
        }
        // But it searches every write for line ends, which costs as much as drawing a page.
        #[cfg(unix)]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
        #[cfg(windows)]
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
        handle.map(|handle| Self::Stream(handle.into()))
    }

    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if !is_stream(path) {
            return create_file(path).map(Self::File);
        }
        let stream = File::options().append(true).open(path)?;
        Ok(if stream.is_terminal() { Self::terminal(stream) } else { Self::Stream(stream) })
    }

    fn terminal(screen: impl Write + Send + 'static) -> Self {
        Self::Terminal(Terminal { screen: Box::new(screen), pending: Vec::new(), is_verbatim: false })
    }

    pub(super) fn verbatim(self) -> Self {
        match self {
            Self::Terminal(terminal) => Self::Terminal(Terminal { is_verbatim: true, ..terminal }),
            other => other,
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self, Self::Terminal(_))
    }

    pub(super) fn commit(self) -> io::Result<()> {
        match self {
            Self::Stream(_) => Ok(()),
            Self::Terminal(mut terminal) => terminal.show(terminal.pending.len()),
            Self::File(file) => undisturbed(|_| file.commit()),
        }
    }
}

fn is_stream(path: &Path) -> bool {
    // Windows spells out `NUL` and its other devices in this way.
    let is_windows_device = |full: path::PathBuf| full.to_string_lossy().starts_with(r"\\.\");
    let is_descriptor =
        ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc/self/fd"].iter().any(|it| path.starts_with(it));
    cfg!(windows) && path::absolute(path).is_ok_and(is_windows_device)
        || fs::metadata(path).is_ok_and(|found| !found.is_dir() && (!found.is_file() || is_descriptor))
}

fn create_file(path: &Path) -> io::Result<AtomicFile> {
    undisturbed(|_| {
        let file = AtomicFile::create(path)?;
        if let Some(temporary) = file.temporary_path() {
            remove_if_interrupted(temporary);
        }
        Ok(file)
    })
}

impl Write for OutputTarget {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stream(stream) => stream.write(bytes),
            Self::Terminal(terminal) => terminal.write_text(bytes).map(|()| bytes.len()),
            Self::File(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Shows text with its control codes spelt out.
pub(super) struct Terminal<W> {
    screen: W,
    /// The start of a letter whose end is still to come.
    pending: Vec<u8>,
    is_verbatim: bool,
}

impl<W: Write> Terminal<W> {
    fn write_text(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        let unfinished = self.pending.utf8_chunks().last().map_or(0, |last| last.invalid().len());
        self.show(self.pending.len() - unfinished)
    }

    fn show(&mut self, length: usize) -> io::Result<()> {
        let text = String::from_utf8_lossy(&self.pending[..length]);
        self.screen.write_all(if self.is_verbatim { text.clone() } else { printable_lines(&text) }.as_bytes())?;
        self.pending.drain(..length);
        self.screen.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_whole_letters_however_they_are_written() {
        let mut terminal = Terminal { screen: Vec::new(), pending: Vec::new(), is_verbatim: false };
        "Ж\u{9b}第\n".bytes().for_each(|byte| terminal.write_text(&[byte]).unwrap());
        assert_eq!(terminal.screen, "Ж\\u009b第\n".as_bytes());
    }
}
