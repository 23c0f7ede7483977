//! The inverse Burrows-Wheeler transform: a walk through the rows, from the last byte to the first.

use super::model::SortedBlock;

/// From this size on the links outgrow the nearest caches, and each step of a walk waits for memory.
const LARGE_BLOCK: usize = 64 << 10;
/// How many walks a large block has under way at once, so that they wait together.
const LANES: usize = 12;
/// They start and stop at the rows that are multiples of this.
const SPACING: usize = 2048;

/// Appends the data of `block` to `out`. `None` if the block is not the transform of anything.
pub(super) fn unsort(block: &SortedBlock, out: &mut Vec<u8>) -> Option<()> {
    if block.marker == 0 {
        return None;
    }
    let (links, start) = (links(block), out.len());
    out.resize(start + block.bytes.len() - 1, 0);
    let data = &mut out[start..];
    let end = if data.len() < LARGE_BLOCK { walk(&links, data) } else { walk_in_pieces(&links, block.marker, data)? };
    (end == block.marker).then_some(())
}

/// Fills `data`, and returns the row reached.
fn walk(links: &[u32], data: &mut [u8]) -> usize {
    data.iter_mut().rev().fold(0, |row, byte| {
        *byte = links[row] as u8;
        (links[row] >> 8) as usize
    })
}

/// A part of the walk: its bytes in the order met, and the row that it has reached.
#[derive(Clone, Default)]
struct Stretch {
    bytes: Vec<u8>,
    row: usize,
}

fn walk_in_pieces(links: &[u32], marker: usize, mut data: &mut [u8]) -> Option<usize> {
    let pieces = pieces(links, marker);
    let mut row = 0;
    while !data.is_empty() && row != marker {
        let piece = &pieces[row / SPACING];
        let place = data.split_off_mut(data.len().checked_sub(piece.bytes.len())?..)?;
        place.copy_from_slice(&piece.bytes);
        place.reverse();
        row = piece.row;
    }
    data.is_empty().then_some(row)
}

/// No two rows link to the same one, so every piece ends, and together they pass each row at most once.
fn pieces(links: &[u32], marker: usize) -> Vec<Stretch> {
    let rows = links.len() - 1;
    let mut pieces = vec![Stretch::default(); rows.div_ceil(SPACING)];
    let starts = (0..rows).step_by(SPACING).filter(|&row| row != marker);
    let mut waiting = starts.map(|row| (row / SPACING, Stretch { bytes: Vec::with_capacity(SPACING), row }));
    let mut lanes: Vec<_> = waiting.by_ref().take(LANES).collect();
    while !lanes.is_empty() {
        let ended = lanes.iter_mut().position(|(_, piece)| {
            let link = links[piece.row];
            piece.bytes.push(link as u8);
            piece.row = (link >> 8) as usize;
            piece.row % SPACING == 0 || piece.row == marker
        });
        if let Some(lane) = ended {
            let (index, piece) = lanes.swap_remove(lane);
            pieces[index] = piece;
            lanes.extend(waiting.next());
        }
    }
    pieces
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
