//! Recoding the masks of a group of pages, and deciding whether to keep the result.

use std::collections::{HashMap, HashSet};

use super::groups::{Group, MOST_SHARING_PAGES};
use super::report::Report;
use crate::codec::jb2::{self, Original};
use crate::document::{Document, Mask, Page};
use crate::error::Result;
use crate::iff::ChunkId;
use crate::limits::Budget;
use crate::write::{Form, Ids, Spool};

/// The decoded masks that are held at one time. The encoder needs a few times as much.
const MOST_BATCH_BYTES: usize = 24 << 20;
/// About what an `INCL` chunk takes, and a component's headers with its entry in the directory.
const INCLUDE_BYTES: u64 = 18;
const COMPONENT_BYTES: u64 = 36;

/// What is to be written in place of the old masks and dictionaries. Keys are entries of the directory.
pub(super) struct Changes<'a> {
    document: &'a Document,
    ids: Ids,
    pub(super) spool: Spool,
    pub(super) chosen: Replacements,
    /// The components that lose their dictionary.
    pub(super) retired: HashSet<usize>,
}

#[derive(Default)]
pub(super) struct Replacements {
    /// The chunks that take the place of a page's mask.
    pub(super) masks: HashMap<usize, Form>,
    /// The id and the form of a dictionary that goes before a page.
    pub(super) dictionaries: HashMap<usize, (Vec<u8>, Form)>,
    /// Of the masks and dictionaries that the pages would have, and of what it takes to include those.
    bytes: u64,
    overhead: u64,
}

/// A page whose mask has been decoded.
struct Member {
    entry: usize,
    mask: Mask,
    version: u16,
    colored: bool,
    bytes: u64,
}

impl<'a> Changes<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let mut ids = Ids::for_bundle();
        for entry in &document.directory().entries {
            for name in [Some(&entry.id), entry.name.as_ref(), entry.title.as_ref()].into_iter().flatten() {
                ids.take(name);
            }
        }
        Self { document, ids, spool: Spool::new(), chosen: Replacements::default(), retired: HashSet::new() }
    }

    pub(super) fn recode(&mut self, group: &Group, report: &mut Report, on_page: &dyn Fn(usize)) -> Result<()> {
        let masks = group.pages.iter().map(|page| self.bytes_of(page.entry_index(), &ChunkId::MASKS));
        let dictionaries = group.dictionaries.iter().map(|&entry| self.bytes_of(entry, &[ChunkId::DJBZ]));
        let before = masks.chain(dictionaries).sum::<Result<u64>>()?;
        let mut attempt = (!group.is_frozen).then(Replacements::default);
        let mut rest = &group.pages[..];
        while !rest.is_empty() {
            let taken = match &mut attempt {
                Some(replacements) => {
                    let (taken, holds) = self.recode_batch(rest, replacements, report)?;
                    attempt = attempt.filter(|_| holds);
                    taken
                }
                None => rest.len(),
            };
            rest[..taken].iter().for_each(|page| on_page(page.index()));
            rest = &rest[taken..];
        }
        let better = attempt.filter(|new| new.bytes + new.overhead < before);
        report.masks.add(before, better.as_ref().map_or(before, |new| new.bytes));
        if let Some(new) = better {
            self.chosen.masks.extend(new.masks);
            self.chosen.dictionaries.extend(new.dictionaries);
            self.retired.extend(&group.dictionaries);
        }
        Ok(())
    }

    fn bytes_of(&self, entry: usize, ids: &[ChunkId]) -> Result<u64> {
        Ok(self.document.component(entry)?.form.find_all(ids).map(|chunk| chunk.data.end - chunk.data.start).sum())
    }

    /// Recodes as many of `pages` as fit in memory. Says how many, and whether all can do without
    /// their old dictionary.
    fn recode_batch(&mut self, pages: &[Page], new: &mut Replacements, report: &mut Report) -> Result<(usize, bool)> {
        let even_share = pages.len().div_ceil(pages.len().div_ceil(MOST_SHARING_PAGES));
        let (mut members, mut held, mut taken) = (Vec::new(), 0, 0);
        while taken < even_share && held < MOST_BATCH_BYTES {
            let page = &pages[taken];
            taken += 1;
            match self.member(page) {
                Ok(member) => {
                    held += member.as_ref().map_or(0, |member| member.mask.stored().memory());
                    members.extend(member);
                }
                Err(error) if error.is_permanent() => {
                    report.warnings.push(error.into());
                    if page.components()?.parents_first.iter().any(|part| part.form.find(&[ChunkId::DJBZ]).is_some()) {
                        return Ok((taken, false));
                    }
                    new.bytes += self.bytes_of(page.entry_index(), &ChunkId::MASKS)?;
                }
                Err(error) => return Err(error),
            }
        }
        Ok((taken, self.replace(&members, new)?))
    }

    fn member(&self, page: &Page) -> Result<Option<Member>> {
        let Some(mask) = page.mask()? else { return Ok(None) };
        let colored = page.components()?.parents_first.iter().any(|part| part.form.find(&[ChunkId::FGBZ]).is_some());
        let entry = page.entry_index();
        Ok(Some(Member {
            entry,
            mask,
            version: page.info().version,
            colored,
            bytes: self.bytes_of(entry, &ChunkId::MASKS)?,
        }))
    }

    fn replace(&mut self, members: &[Member], new: &mut Replacements) -> Result<bool> {
        let originals: Vec<_> = members
            .iter()
            .map(|member| Original { mask: member.mask.stored(), version: member.version, colored: member.colored })
            .collect();
        let (batch, verdicts) = jb2::recode(&originals, &Budget::new(self.document.limits(), None))?;
        let mut include = None;
        for ((member, page), is_same) in members.iter().zip(batch.pages).zip(verdicts) {
            let overhead = if page.uses_dictionary { INCLUDE_BYTES } else { 0 };
            let needs_old = member.mask.stored().dictionary().is_some();
            if !is_same && needs_old {
                return Ok(false);
            }
            if !is_same || (!needs_old && page.data.len() as u64 + overhead >= member.bytes) {
                new.bytes += member.bytes;
                continue;
            }
            let mut chunks = Form::new(ChunkId::DJVU);
            if page.uses_dictionary {
                chunks.push(
                    ChunkId::INCL,
                    &include.get_or_insert_with(|| (self.ids.take_like(b"s.djbz"), member.entry)).0,
                );
            }
            chunks.push(ChunkId::SJBZ, &page.data);
            new.masks.insert(member.entry, self.spool.store(chunks)?);
            (new.bytes, new.overhead) = (new.bytes + page.data.len() as u64, new.overhead + overhead);
        }
        if let (Some((id, first_user)), Some(data)) = (include, batch.dictionary) {
            let mut form = Form::new(ChunkId::DJVI);
            form.push(ChunkId::DJBZ, &data);
            new.dictionaries.insert(first_user, (id, self.spool.store(form)?));
            (new.bytes, new.overhead) = (new.bytes + data.len() as u64, new.overhead + COMPONENT_BYTES);
        }
        Ok(true)
    }
}
