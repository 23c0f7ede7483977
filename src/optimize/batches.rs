//! Decoding the masks of each group, in runs that fit in memory and so can share a new dictionary.

use super::groups::{Group, MOST_SHARING_PAGES};
use crate::codec::jb2::Original;
use crate::document::{Document, Mask, Page};
use crate::error::{Result, Warning};
use crate::iff::ChunkId;
use crate::job::Job;

/// The decoded masks of one batch. The encoder needs a few times as much.
pub(super) const MOST_BATCH_BYTES: u64 = 24 << 20;

/// Pages that follow one another in a group.
pub(super) struct MaskBatch<'a> {
    pub(super) group: &'a Group,
    pub(super) pages: &'a [Page],
    pub(super) ends_group: bool,
    /// Whether the group must keep its old masks and dictionaries.
    pub(super) freezes_group: bool,
    pub(super) members: Vec<MaskedPage>,
    /// What the members take in memory.
    pub(super) memory: u64,
    /// The bytes of the masks that cannot be decoded, and why.
    pub(super) unread_bytes: u64,
    pub(super) warnings: Vec<Warning>,
}

/// A page whose mask has been decoded.
pub(super) struct MaskedPage {
    pub(super) entry: usize,
    pub(super) bytes: u64,
    mask: Mask,
    version: u16,
    colored: bool,
}

/// The batches of a group, each decoded when it is asked for.
pub(super) fn of<'a>(group: &'a Group, job: &'a Job) -> impl Iterator<Item = Result<MaskBatch<'a>>> {
    let mut rest = &group.pages[..];
    std::iter::from_fn(move || {
        let batch = (!rest.is_empty()).then(|| MaskBatch::decode(group, rest, job))?;
        rest = &rest[batch.as_ref().map_or(rest.len(), |batch| batch.pages.len())..];
        Some(batch)
    })
}

impl<'a> MaskBatch<'a> {
    /// The first batch of `pages`, or all of them if they are to stay as they are.
    fn decode(group: &'a Group, pages: &'a [Page], job: &Job) -> Result<Self> {
        let mut batch = Self {
            group,
            pages,
            ends_group: true,
            freezes_group: group.is_frozen,
            members: Vec::new(),
            memory: 0,
            unread_bytes: 0,
            warnings: Vec::new(),
        };
        let even_share = pages.len().div_ceil(pages.len().div_ceil(MOST_SHARING_PAGES));
        let mut taken = 0;
        while !batch.freezes_group && taken < even_share && batch.memory < MOST_BATCH_BYTES {
            job.check()?;
            batch.take(&pages[taken])?;
            taken += 1;
        }
        if batch.freezes_group {
            batch.members.clear();
        } else {
            (batch.pages, batch.ends_group) = (&pages[..taken], taken == pages.len());
        }
        Ok(batch)
    }

    fn take(&mut self, page: &Page) -> Result<()> {
        let (entry, version) = (page.entry_index(), page.info().version);
        let bytes = bytes_of(page.document(), entry, &ChunkId::MASKS)?;
        match page.mask() {
            Ok(None) => {}
            Ok(Some(mask)) => {
                self.memory += mask.stored().memory() as u64;
                self.members.push(MaskedPage { entry, bytes, mask, version, colored: sees(page, ChunkId::FGBZ)? });
            }
            Err(error) if error.is_permanent() => {
                self.warnings.push(error.into());
                self.freezes_group = sees(page, ChunkId::DJBZ)?;
                self.unread_bytes += bytes;
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

impl MaskedPage {
    pub(super) fn original(&self) -> Original<'_> {
        Original { mask: self.mask.stored(), version: self.version, colored: self.colored }
    }

    pub(super) fn needs_old_dictionary(&self) -> bool {
        self.mask.stored().dictionary().is_some()
    }
}

fn sees(page: &Page, id: ChunkId) -> Result<bool> {
    Ok(page.components()?.parents_first.iter().any(|component| component.form.find(&[id]).is_some()))
}

/// The payloads of a component's chunks with these ids.
pub(super) fn bytes_of(document: &Document, entry: usize, ids: &[ChunkId]) -> Result<u64> {
    Ok(document.component(entry)?.form.find_all(ids).map(|chunk| chunk.data.end - chunk.data.start).sum())
}
