//! The inverse Burrows-Wheeler transform.

use super::model::SortedBlock;
use crate::error::{Error, Result};

/// Appends the data of `block` to `out`.
pub(super) fn unsort(block: &SortedBlock, out: &mut Vec<u8>) -> Result<()> {
    if block.marker == 0 {
        return Err(Error::damaged("a BZZ block has no end marker"));
    }
    let links = links(block);
    let start = out.len();
    out.resize(start + block.bytes.len() - 1, 0);
    let mut row = 0;
    for byte in out[start..].iter_mut().rev() {
        let link = links[row];
        *byte = link as u8;
        row = (link >> 8) as usize;
    }
    if row != block.marker {
        return Err(Error::damaged("a BZZ block is corrupt"));
    }
    Ok(())
}

/// For each row: its byte, and above it the row of the byte that precedes it in the data. The
/// marker leads to one more row that loops, so a walk that meets it too early cannot end on it.
fn links(block: &SortedBlock) -> Vec<u32> {
    let (before, after) = (&block.bytes[..block.marker], &block.bytes[block.marker + 1..]);
    let mut next = [0u32; 256];
    for part in [before, after] {
        part.iter().for_each(|&byte| next[usize::from(byte)] += 1 << 8);
    }
    let mut row = 1 << 8;
    for (slot, byte) in next.iter_mut().zip(0..) {
        row += std::mem::replace(slot, row | byte);
    }
    let mut link = |&byte: &u8| {
        let slot = &mut next[usize::from(byte)];
        std::mem::replace(slot, *slot + (1 << 8))
    };
    let trap = (block.bytes.len() as u32) << 8;
    let mut links = Vec::with_capacity(block.bytes.len() + 1);
    links.extend(before.iter().map(&mut link));
    links.push(trap);
    links.extend(after.iter().map(&mut link));
    links.push(trap);
    links
}
