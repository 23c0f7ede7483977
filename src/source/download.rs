//! A file that arrives in pieces.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};
use std::{fmt, io};

use super::Source;

/// A [`Source`] that is filled piece by piece, in any order. Clones share their bytes, and only
/// what has arrived takes memory.
///
/// ```
/// use djvukit::{Document, Download, ErrorKind};
///
/// let file = std::fs::read("testdata/sample.djvu")?;
/// let download = Download::new(file.len() as u64);
/// let document = loop {
///     match Document::from_source(download.clone()) {
///         Err(error) if error.kind() == ErrorKind::NeedsData => {
///             for range in error.missing().iter().map(|missing| &missing.bytes) {
///                 download.insert(range.start, &file[range.start as usize..range.end as usize]);
///             }
///         }
///         result => break result?,
///     }
/// };
/// assert!(document.page_count() > 1);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone)]
pub struct Download {
    size: u64,
    pieces: Arc<RwLock<Pieces>>,
}

/// Disjoint runs of bytes, by offset.
type Pieces = BTreeMap<u64, Vec<u8>>;

impl Download {
    /// A file of `size` bytes, none of which has arrived.
    pub fn new(size: u64) -> Self {
        Self { size, pieces: Arc::default() }
    }

    /// Adds the bytes found at `offset`. Those already here, or past the end, are ignored.
    pub fn insert(&self, offset: u64, bytes: &[u8]) {
        let mut pieces = self.pieces.write().unwrap_or_else(PoisonError::into_inner);
        let end = offset.saturating_add(bytes.len() as u64).min(self.size);
        for gap in gaps(&pieces, offset..end) {
            pieces.insert(gap.start, bytes[(gap.start - offset) as usize..(gap.end - offset) as usize].to_vec());
        }
    }
}

/// The parts of the pieces that lie in `range`, each with its offset.
fn within(pieces: &Pieces, range: Range<u64>) -> impl Iterator<Item = (u64, &[u8])> {
    let first = pieces.range(..=range.start).next_back().map_or(range.start, |(&offset, _)| offset);
    pieces.range(first..range.end.max(first)).filter_map(move |(&offset, bytes)| {
        let (start, end) = (offset.max(range.start), (offset + bytes.len() as u64).min(range.end));
        (start < end).then(|| (start, &bytes[(start - offset) as usize..(end - offset) as usize]))
    })
}

fn gaps(pieces: &Pieces, range: Range<u64>) -> Vec<Range<u64>> {
    let mut gaps = Vec::new();
    let mut position = range.start;
    for (offset, bytes) in within(pieces, range.clone()).chain([(range.end, &[][..])]) {
        if position < offset {
            gaps.push(position..offset);
        }
        position = offset + bytes.len() as u64;
    }
    gaps
}

impl Source for Download {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let pieces = self.pieces.read().unwrap_or_else(PoisonError::into_inner);
        let mut filled = 0;
        for (start, bytes) in within(&pieces, offset..offset.saturating_add(buffer.len() as u64)) {
            buffer[(start - offset) as usize..][..bytes.len()].copy_from_slice(bytes);
            filled += bytes.len();
        }
        if filled == buffer.len() { Ok(()) } else { Err(io::ErrorKind::WouldBlock.into()) }
    }

    fn missing(&self, range: Range<u64>) -> Vec<Range<u64>> {
        gaps(&self.pieces.read().unwrap_or_else(PoisonError::into_inner), range.start..range.end.min(self.size))
    }
}

impl fmt::Debug for Download {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Download").field("size", &self.size).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_in_any_order_match_a_plain_model() {
        let mut rng = fastrand::Rng::with_seed(1);
        let file: Vec<u8> = (0..200).collect();
        let download = Download::new(200);
        let mut here = [false; 200];
        for _ in 0..60 {
            let start = rng.usize(..200);
            let piece = start..(start + rng.usize(..20)).min(200);
            download.insert(start as u64, &file[piece.clone()]);
            here[piece].fill(true);

            let start = rng.usize(..170);
            let wanted = start..start + rng.usize(..30);
            let missing: Vec<u64> = download.missing(start as u64..wanted.end as u64).into_iter().flatten().collect();
            assert_eq!(missing, wanted.clone().filter(|&at| !here[at]).map(|at| at as u64).collect::<Vec<_>>());
            let mut buffer = vec![0; wanted.len()];
            let read = download.read_exact_at(start as u64, &mut buffer).ok().map(|()| &buffer[..]);
            assert_eq!(read, missing.is_empty().then(|| &file[wanted]));
        }
    }
}
