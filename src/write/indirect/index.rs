//! What an index on disk says.

use std::path::{Path, PathBuf};

use crate::atomic::{companion, folder_of};
use crate::format::directory::{Directory, Entry};
use crate::iff::{ChunkId, Walker};
use crate::limits::Budget;
use crate::source::{Input, open_file};

/// Where the new index waits while a bundle stands in for it. If the save is cut off, this tells the next one that the
/// document is meant to be indirect, and which files are its own.
pub(crate) fn pending_index(index: &Path) -> PathBuf {
    companion(folder_of(index), index, "index")
}

#[derive(Default)]
pub(super) struct StoredIndex {
    pub(super) entries: Vec<Entry>,
    /// The payload of NAVM.
    pub(super) outline: Vec<u8>,
}

impl StoredIndex {
    /// `None` for any other file, of which little is read.
    pub(super) fn read(path: &Path) -> Option<Self> {
        let input = Input::new(open_file(path).ok()?);
        let root = Walker::form_at(&input, 0).ok()?.filter(|root| root.form_kind == Some(ChunkId::DJVM))?;
        let mut chunks = Walker::inside(&input, &root, input.size());
        let mut next = |id| chunks.next_chunk().ok()?.filter(|chunk| chunk.id == id)?.payload(&input).ok();
        let data = next(ChunkId::DIRM)?;
        if Directory::parse_offsets(&data).ok()?.is_bundled {
            return None;
        }
        let entries = Directory::parse(&data, &mut Budget::default()).ok()?.entries;
        Some(Self { entries, outline: next(ChunkId::NAVM).unwrap_or_default() })
    }
}

/// The kind of the form that a file holds.
pub(super) fn kind_of_file(path: &Path) -> Option<ChunkId> {
    Walker::form_at(&Input::new(open_file(path).ok()?), 0).ok()??.form_kind
}
