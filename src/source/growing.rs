//! A file that arrives in order, and whose length shows only when it ends.

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::{fmt, io};

use super::{Source, UNKNOWN_SIZE};

/// A [`Source`] that is filled from its start, as from a pipe or a server that states no length. Clones share their
/// bytes. Where the length is known, or pieces come in any order, use a [`Download`](crate::Download).
///
/// A call that fails with [`NeedsData`](crate::ErrorKind::NeedsData) may be repeated after more has been appended. Once
/// the source is finished, no call that starts afterwards fails in that way.
///
/// ```
/// use djvukit::{Document, GrowingSource};
///
/// let file = std::fs::read("testdata/sample.djvu")?;
/// let source = GrowingSource::new();
/// source.append(&file[..1000]);
/// let document = Document::from_source(source.clone())?;
/// assert!(document.page(5).is_err());
///
/// source.append(&file[1000..]);
/// source.finish();
/// assert!(document.page(5).is_ok());
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct GrowingSource(Arc<RwLock<Arrived>>);

#[derive(Default)]
struct Arrived {
    bytes: Vec<u8>,
    is_all: bool,
}

impl GrowingSource {
    /// A file of which nothing has arrived.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds bytes at the end. After [`finish`](Self::finish) they are ignored.
    pub fn append(&self, bytes: &[u8]) {
        let mut arrived = self.write();
        if !arrived.is_all {
            arrived.bytes.extend_from_slice(bytes);
        }
    }

    /// Ends the file. What a document still lacks then counts as truncated.
    pub fn finish(&self) {
        let mut arrived = self.write();
        arrived.bytes.shrink_to_fit();
        arrived.is_all = true;
    }

    fn read(&self) -> RwLockReadGuard<'_, Arrived> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Arrived> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Source for GrowingSource {
    fn size(&self) -> u64 {
        let arrived = self.read();
        if arrived.is_all { arrived.bytes.size() } else { UNKNOWN_SIZE }
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.read().bytes.read_exact_at(offset, buffer)
    }

    fn missing(&self, range: Range<u64>) -> Vec<Range<u64>> {
        let rest = range.start.max(self.read().bytes.size())..range.end;
        Vec::from_iter((!rest.is_empty()).then_some(rest))
    }
}

impl fmt::Debug for GrowingSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Arrived { bytes, is_all } = &*self.read();
        f.debug_struct("GrowingSource").field("arrived", &bytes.len()).field("is_finished", is_all).finish()
    }
}
