//! Decoding BZZ blocks, from memory or from a stream.

use super::MAX_BLOCK_KIB;
use super::model::{BlockState, Model, SortedBlock, code_size};
use super::unsort::unsort;
use crate::entropy::zp::{Coder, Reader};
use crate::error::{Error, Result};
use crate::limits::Budget;

/// How many bytes are decoded in one step. Between steps come checks, and more input.
pub(super) const STRETCH: usize = 4096;

pub(super) trait Input {
    /// Lends a reader that holds enough data for one stretch, or all that there is.
    fn lend<T>(&mut self, work: impl FnOnce(&mut Reader<'_>) -> T) -> Result<T>;

    /// Like [`lend`](Self::lend), but fails if the work runs out of data.
    fn step<T>(&mut self, work: impl FnOnce(&mut Reader<'_>) -> T) -> Result<T> {
        match self.lend(|reader| (work(reader), reader.is_exhausted()))? {
            (result, false) => Ok(result),
            (_, true) => Err(Error::damaged("the BZZ data is truncated")),
        }
    }
}

struct Chunk<'a> {
    reader: Reader<'a>,
    budget: &'a mut Budget,
}

impl Input for Chunk<'_> {
    fn lend<T>(&mut self, work: impl FnOnce(&mut Reader<'_>) -> T) -> Result<T> {
        self.budget.poll().map(|()| work(&mut self.reader))
    }
}

/// Decodes a whole chunk, holding the result to `limits.bzz_bytes`.
pub(crate) fn decode(data: &[u8], budget: &mut Budget) -> Result<Vec<u8>> {
    let limit = budget.limits.bzz_bytes;
    let (mut chunk, mut model, mut out) = (Chunk { reader: Reader::new(data), budget }, Model::new(), Vec::new());
    while let Some(size) = next_block_size(&mut chunk)? {
        if (out.len() + size - 1) as u64 > limit {
            return Err(Error::limit("the expanded BZZ data", "bzz_bytes", limit));
        }
        chunk.budget.charge_bytes(size as u64)?;
        decode_block(&mut chunk, &mut model, size, &mut out)?;
    }
    Ok(out)
}

/// `None` at the end of the stream.
pub(super) fn next_block_size(input: &mut impl Input) -> Result<Option<usize>> {
    let size = input.step(|reader| code_size(reader, 0))?;
    if size > 1024 * MAX_BLOCK_KIB as usize {
        return Err(Error::damaged("the data is corrupt or not BZZ: a block is larger than the format allows"));
    }
    Ok((size > 0).then_some(size))
}

/// Appends the data of a block whose size has been read.
pub(super) fn decode_block(input: &mut impl Input, model: &mut Model, size: usize, out: &mut Vec<u8>) -> Result<()> {
    let mut state = input.step(|reader| BlockState::code(reader, 0))?;
    let mut block = SortedBlock { bytes: Vec::with_capacity(size), marker: 0 };
    for start in (0..size).step_by(STRETCH) {
        let end = size.min(start + STRETCH);
        block.bytes.resize(end, 0);
        input.step(|reader| model.code(reader, &mut state, &mut block, start..end))?;
    }
    unsort(&block, out).ok_or_else(|| Error::damaged("the BZZ data is corrupt"))
}
