//! Pages that are drawn side by side and go to one output, one after another.
//!
//! The page whose turn it is writes straight through. Later ones fill blocks from a small stock, and wait for their
//! turn when it runs out.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;

use crate::cli::frame::{Failure, Output, Result, Turn, lock};

const BLOCK_BYTES: usize = 256 << 10;
const BLOCKS_PER_THREAD: usize = 32;

pub struct Stream {
    out: Mutex<Output>,
    /// A block takes memory only once it is used, and the most recently used goes out first.
    stock: Mutex<Vec<Vec<u8>>>,
}

/// A page that has been drawn, and those of its bytes that have not gone out.
pub struct Part<T> {
    outcome: crate::Result<T>,
    held: Vec<Vec<u8>>,
    has_begun: bool,
}

impl Stream {
    pub fn new(out: Output) -> Self {
        let blocks = BLOCKS_PER_THREAD * (rayon::current_num_threads() - 1);
        Self { out: Mutex::new(out), stock: Mutex::new(vec![Vec::new(); blocks]) }
    }

    pub fn part<T>(&self, turn: Turn, write: impl FnOnce(&mut dyn Write) -> crate::Result<T>) -> Part<T> {
        let mut writer = PartWriter { stream: self, turn, held: Vec::new(), has_begun: false };
        let outcome = write(&mut writer);
        Part { outcome, held: writer.held, has_begun: writer.has_begun }
    }

    /// Writes the rest of a part whose turn it is. After half a page, nothing more could be read.
    pub fn complete<T>(&self, mut part: Part<T>, file: &Path) -> Result<T> {
        self.release(&mut part.held)?;
        part.outcome
            .map_err(|error| if part.has_begun { Failure::from(error).about(file).fatal() } else { error.into() })
    }

    pub fn finish(self) -> Result {
        self.out.into_inner().expect("a panic ends the run").finish()
    }

    fn release(&self, held: &mut Vec<Vec<u8>>) -> io::Result<()> {
        held.drain(..).try_for_each(|mut block| {
            lock(&self.out).write_all(&block)?;
            block.clear();
            lock(&self.stock).push(block);
            Ok(())
        })
    }
}

struct PartWriter<'a> {
    stream: &'a Stream,
    turn: Turn<'a>,
    held: Vec<Vec<u8>>,
    has_begun: bool,
}

impl PartWriter<'_> {
    /// How many of the bytes could be put by, if any.
    fn hold(&mut self, bytes: &[u8]) -> Option<usize> {
        if self.held.last().is_none_or(|block| block.len() == BLOCK_BYTES) {
            self.held.push(lock(&self.stream.stock).pop()?);
        }
        let block = self.held.last_mut()?;
        let room = BLOCK_BYTES - block.len();
        block.reserve_exact(room);
        block.extend_from_slice(&bytes[..room.min(bytes.len())]);
        Some(room.min(bytes.len()))
    }
}

impl Write for PartWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.has_begun = true;
        if !self.turn.has_come() {
            if let Some(count) = self.hold(bytes) {
                return Ok(count);
            }
            if !self.turn.wait() {
                return Err(io::Error::other("the run has stopped"));
            }
        }
        self.stream.release(&mut self.held)?;
        lock(&self.stream.out).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
