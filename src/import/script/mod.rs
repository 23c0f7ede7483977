//! The language of DjVuLibre's `djvused`: commands, and the data that some of them take.
//!
//! ```
//! use djvukit::drop_in::script::{Command, Script, Subject};
//!
//! let text = b"select 2; set-txt # the first word\n(page 0 0 90 90 (word 5 5 40 20 \"Once\"))\n.\nsave";
//! let statements = Script::new(&text[..]).collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(statements[0].command, Command::Select(Some(b"2".into())));
//! let Command::Set(Subject::Text, data) = &statements[1].command else { panic!() };
//! assert_eq!(data.text()?.bytes, b"Once ");
//! assert_eq!(statements[2].line, 4);
//! # Ok::<(), djvukit::Error>(())
//! ```

mod command;
mod data;
#[cfg(test)]
mod tests;
mod words;

use std::io::BufRead;

pub use command::{Command, Subject};
pub use data::Data;

use super::input::error_on_line;
use crate::error::Result;
use words::Words;

/// One command of a [`Script`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// Counting from 1.
    pub line: usize,
    /// What it says.
    pub command: Command,
    /// What follows a `#` directly after it.
    pub comment: Option<Vec<u8>>,
}

/// Yields the statements of a script, and reads no further than each takes, so that it may be typed.
///
/// An error names its line. The script then goes on with the next command.
#[derive(Debug)]
pub struct Script<R> {
    input: R,
    line: Vec<u8>,
    /// How much of the line has been used.
    used: usize,
    line_number: usize,
    line_offset: usize,
    has_ended: bool,
}

impl<R: BufRead> Script<R> {
    /// A script of any bytes, with or without a byte-order mark.
    pub fn new(input: R) -> Self {
        Self { input, line: Vec::new(), used: 0, line_number: 0, line_offset: 0, has_ended: false }
    }

    /// Whether there is more of a line to use.
    fn fill(&mut self) -> Result<bool> {
        if self.used == self.line.len() && !self.has_ended {
            self.line_offset += self.line.len();
            self.line.clear();
            self.used = 0;
            // Nothing more is read after a failure, either.
            self.has_ended = true;
            self.has_ended = self.input.read_until(b'\n', &mut self.line)? == 0;
            self.line_number += 1;
            self.used = self.line.len() - without_mark(&self.line).len();
        }
        Ok(!self.has_ended)
    }

    fn statement(&mut self) -> Result<Option<Statement>> {
        while self.fill()? {
            let (line, rest) = (self.line_number, &self.line[self.used..]);
            let Words { words, comment, length, fault } = Words::of_command(rest);
            self.used += length;
            if let Some(fault) = fault {
                return Err(error_on_line(line, fault));
            }
            let Some((name, arguments)) = words.split_first() else { continue };
            let mut command = Command::parse(name, arguments).map_err(|cause| error_on_line(line, cause))?;
            if let Command::Set(_, data) = &mut command
                && arguments.is_empty()
            {
                *data = self.inline_data()?;
            }
            return Ok(Some(Statement { line, command, comment }));
        }
        Ok(None)
    }

    /// From the next byte that is not white space, up to a line that holds only a period, or to the end.
    fn inline_data(&mut self) -> Result<Data> {
        let mut bytes = Vec::new();
        while self.fill()? {
            self.used = self.line.len() - self.line[self.used..].trim_ascii_start().len();
            if self.used < self.line.len() {
                break;
            }
        }
        let (first_line, offset) = (self.line_number, self.line_offset + self.used);
        while self.fill()? {
            let line = &self.line[std::mem::replace(&mut self.used, self.line.len())..];
            if line.trim_ascii() == b"." {
                bytes.pop();
                break;
            }
            bytes.extend(line);
        }
        let mut data = Data::inline(bytes, first_line);
        data.offset = offset;
        Ok(data)
    }
}

impl<R: BufRead> Iterator for Script<R> {
    type Item = Result<Statement>;

    fn next(&mut self) -> Option<Self::Item> {
        self.statement().transpose()
    }
}

fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}
