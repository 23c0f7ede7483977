//! Encoding a BZZ stream.

use std::fmt;
use std::io::{self, Write};

use super::MAX_BLOCK_KIB;
use super::model::{BlockState, Model, SortedBlock, code_size};
use crate::codec::stream::send;
use crate::entropy::zp::Writer;
use crate::error::{Error, Result};

const MIN_BLOCK_KIB: u32 = 10;

/// The payload of a chunk: the same bytes as DjVuLibre's `bzz -e1024`.
pub(crate) fn encode(data: &[u8]) -> Vec<u8> {
    Blocks::new(1024).code_all(data)
}

/// About 1% smaller than DjVuLibre's stream for a page's text, and as readable to any decoder.
pub(crate) fn encode_smallest(data: &[u8]) -> Vec<u8> {
    Blocks { least_slowness: 2, ..Blocks::new(MAX_BLOCK_KIB) }.code_all(data)
}

/// Compresses what is written to it, in about 8 times a block's memory. See the [module](super) for an example.
///
/// Call [`finish`](Self::finish) at the end: the format cannot make part of a stream decodable, so
/// [`flush`](Write::flush) passes on only what is settled.
pub struct Encoder<W> {
    output: W,
    blocks: Blocks,
    waiting: Vec<u8>,
    /// Coded bytes that `output` has not accepted yet.
    unsent: Vec<u8>,
}

impl<W: Write> Encoder<W> {
    /// An encoder with blocks of 2048 KiB, like `bzz -e`.
    pub fn new(output: W) -> Self {
        Self { output, blocks: Blocks::new(2048), waiting: Vec::new(), unsent: Vec::new() }
    }

    /// An encoder with blocks of another size. Larger ones compress better. Fails unless it is from 10 to 4096.
    pub fn with_block_kib(output: W, block_kib: u32) -> Result<Self> {
        if !(MIN_BLOCK_KIB..=MAX_BLOCK_KIB).contains(&block_kib) {
            let message = format!("a BZZ block has {MIN_BLOCK_KIB} to {MAX_BLOCK_KIB} KiB, not {block_kib}");
            return Err(Error::invalid_input(message));
        }
        Ok(Self { blocks: Blocks::new(block_kib), ..Self::new(output) })
    }

    /// Ends the stream, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        if !self.waiting.is_empty() {
            self.blocks.code(&self.waiting);
        }
        self.unsent.extend(self.blocks.finish());
        self.output.write_all(&self.unsent)?;
        self.output.flush()?;
        Ok(self.output)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.waiting.len() == self.blocks.capacity {
            self.blocks.code(&self.waiting);
            self.waiting.clear();
            self.unsent.extend(self.blocks.writer.take_settled());
        }
        send(&mut self.unsent, &mut self.output)?;
        let count = bytes.len().min(self.blocks.capacity - self.waiting.len());
        self.waiting.extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        send(&mut self.unsent, &mut self.output)?;
        self.output.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}

struct Blocks {
    writer: Writer,
    model: Model,
    /// The data that one block holds beside its marker.
    capacity: usize,
    least_slowness: u32,
}

impl Blocks {
    fn new(block_kib: u32) -> Self {
        Self { writer: Writer::new(), model: Model::new(), capacity: 1024 * block_kib as usize - 1, least_slowness: 0 }
    }

    fn code(&mut self, data: &[u8]) {
        let mut block = sort(data);
        let size = code_size(&mut self.writer, block.bytes.len());
        let usual_slowness = u32::from(size >= 100_000) + u32::from(size >= 1_000_000);
        let mut state = BlockState::code(&mut self.writer, usual_slowness.max(self.least_slowness));
        self.model.code(&mut self.writer, &mut state, &mut block, 0..size);
    }

    fn code_all(mut self, data: &[u8]) -> Vec<u8> {
        data.chunks(self.capacity).for_each(|data| self.code(data));
        self.finish()
    }

    fn finish(mut self) -> Vec<u8> {
        code_size(&mut self.writer, 0);
        self.writer.finish()
    }
}

/// The Burrows-Wheeler transform.
fn sort(data: &[u8]) -> SortedBlock {
    // The empty suffix sorts first.
    let mut suffixes = vec![data.len() as i32; data.len() + 1];
    // Below this, divsufsort's table of 65,536 buckets costs more than comparing.
    const SHORT: usize = 512;
    if data.len() < SHORT {
        suffixes.iter_mut().zip(0..).for_each(|(start, index)| *start = index);
        suffixes.sort_unstable_by_key(|&start| &data[start as usize..]);
    } else {
        divsufsort::sort_in_place(data, &mut suffixes[1..]);
    }
    let marker = suffixes.iter().position(|&start| start == 0).unwrap_or(0);
    let preceding = |&start: &i32| data.get((start as usize).wrapping_sub(1)).copied().unwrap_or(0);
    SortedBlock { bytes: suffixes.iter().map(preceding).collect(), marker }
}
