//! Finding the components of a bundle without its directory.

use super::{Chunk, ChunkId, Walker};
use crate::error::Result;
use crate::source::Input;

const SIGNATURE_BYTES: usize = 12;
const LARGEST_BLOCK: u64 = 1 << 20;

/// The header of every component from `start` on, in file order. It hops from one to the next by
/// their lengths, and searches byte by byte only where that leads to no component.
pub(crate) fn scan_components(input: &Input, start: u64) -> Result<Vec<Chunk>> {
    let mut found = Vec::new();
    let mut next = search(input, start)?;
    while let Some(header) = next {
        next = match component_at(input, header.stated_end() + u64::from(header.length % 2))? {
            Some(following) => Some(following),
            None => search(input, header.data.start)?,
        };
        found.push(header);
    }
    Ok(found)
}

fn component_at(input: &Input, offset: u64) -> Result<Option<Chunk>> {
    Ok(Walker::form_at(input, offset)?.filter(|header| header.form_kind.is_some_and(ChunkId::is_component)))
}

fn search(input: &Input, mut position: u64) -> Result<Option<Chunk>> {
    let is_signature = |bytes: &[u8]| {
        bytes.starts_with(&ChunkId::FORM.0) && bytes.last_chunk().is_some_and(|&kind| ChunkId(kind).is_component())
    };
    // Blocks start small, or many near hits would each cost a large read.
    let mut step = 64;
    while position < input.size() {
        let block = input.read(position..position + step + SIGNATURE_BYTES as u64)?;
        if let Some(at) = block.windows(SIGNATURE_BYTES).position(is_signature) {
            return component_at(input, position + at as u64);
        }
        position += step;
        step = (2 * step).min(LARGEST_BLOCK);
    }
    Ok(None)
}
