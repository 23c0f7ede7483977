//! The chunks of the outermost form that are neither components nor known to us.

use super::Container;
use crate::error::{Result, unless_damaged};
use crate::iff::{Chunk, ChunkId};
use crate::source::Input;

impl Container {
    /// The file, and where they lie in it.
    pub(crate) fn unknown_outer_chunks(&self) -> Result<(&Input, Vec<Chunk>)> {
        let Some(Ok(mut root)) = self.has_directory().then(|| unless_damaged(self.root_form())).transpose()? else {
            return Ok((&self.input, Vec::new()));
        };
        root.require_listed()?;
        // After a component whose length is wrong, the walk takes some of its chunks for the document's.
        let mut extents: Vec<_> = self.directory.entries.iter().map(|it| (it.offset, it.offset + it.size)).collect();
        extents.retain(|_| self.directory.is_bundled);
        extents.sort_unstable();
        root.chunks.retain(|chunk| {
            let earlier = &extents[..extents.partition_point(|&(start, _)| start <= chunk.start())];
            let is_in_component = earlier.last().is_some_and(|&(_, end)| chunk.start() < end);
            let is_known = matches!(chunk.id, ChunkId::DIRM | ChunkId::DIR0 | ChunkId::NAVM);
            let is_component = chunk.form_kind.is_some_and(ChunkId::is_component);
            !(chunk.is_truncated() || is_known || is_in_component || is_component)
        });
        Ok((&self.input, root.chunks))
    }
}
