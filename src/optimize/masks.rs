//! Recoding the masks of a group of pages, and deciding whether to keep the result.

use std::collections::{HashMap, HashSet};

use super::batches::{self, MOST_BATCH_BYTES, MaskBatch, MaskedPage, bytes_of};
use super::groups::Group;
use super::report::Report;
use crate::codec::jb2;
use crate::document::Document;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::iff::ChunkId;
use crate::job::Job;
use crate::limits::Budget;
use crate::pipeline::Pipeline;
use crate::write::{Form, Ids, Spool};

/// About what an `INCL` chunk takes, and a component's headers with its entry in the directory.
const INCLUDE_BYTES: u64 = 18;
const COMPONENT_BYTES: u64 = 36;

/// What is to be written in place of the old masks and dictionaries. Keys are entries of the directory.
pub(super) struct MaskChanges<'a> {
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

/// The new chunks of a batch, and for each member whether they render the same.
type Recoded = (jb2::Batch, Vec<bool>);

impl<'a> MaskChanges<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let mut ids = Ids::for_bundle();
        for entry in &document.directory().entries {
            for name in [Some(&entry.id), entry.name.as_ref(), entry.title.as_ref()].into_iter().flatten() {
                ids.take(name);
            }
        }
        Self { document, ids, spool: Spool::new(), chosen: Replacements::default(), retired: HashSet::new() }
    }

    /// Batches are coded side by side and judged in order, so the result does not depend on the threads.
    pub(super) fn recode(
        &mut self,
        groups: &[Group],
        job: &Job,
        on_page: &dyn Fn(usize),
        report: &mut Report,
    ) -> Result<()> {
        let document = self.document;
        let weigh = |batch: &Result<MaskBatch<'_>>| batch.as_ref().map_or(0, |batch| batch.memory);
        let mut attempt = Some(Replacements::default());
        let mut pages_done = 0;
        let pipeline = Pipeline::new(groups.iter().flat_map(|group| batches::of(group, job)));
        pipeline.memory(MOST_BATCH_BYTES, weigh).run(
            |batch| batch.map(|batch| (encode(&batch.members, document, job), batch)),
            |encoded| {
                let (recoded, batch) = encoded?;
                if let Some(new) = attempt.take() {
                    attempt = self.judge(&batch, recoded, new, report)?;
                }
                if batch.ends_group {
                    self.settle(batch.group, attempt.replace(Replacements::default()), report)?;
                }
                batch.pages.iter().for_each(|page| on_page(page.index()));
                pages_done += batch.pages.len();
                job.report(pages_done, Some(document.page_count()));
                job.check()
            },
        )
    }

    /// Adds a batch to the attempt at its group, or gives that up.
    fn judge(
        &mut self,
        batch: &MaskBatch<'_>,
        recoded: Result<Option<Recoded>>,
        mut new: Replacements,
        report: &mut Report,
    ) -> Result<Option<Replacements>> {
        report.warnings.extend_from_slice(&batch.warnings);
        new.bytes += batch.unread_bytes;
        let holds = match recoded {
            Ok(None) => !batch.freezes_group,
            Ok(Some(recoded)) => self.replace(&batch.members, recoded, &mut new)?,
            Err(error) if error.kind() == ErrorKind::LimitExceeded => {
                report.warnings.push(too_costly(batch, error));
                new.bytes += batch.members.iter().map(|member| member.bytes).sum::<u64>();
                !batch.members.iter().any(MaskedPage::needs_old_dictionary)
            }
            Err(error) => return Err(error),
        };
        Ok(holds.then_some(new))
    }

    /// Takes the new masks and dictionaries of a group if they are smaller than the old.
    fn settle(&mut self, group: &Group, attempt: Option<Replacements>, report: &mut Report) -> Result<()> {
        let masks = group.pages.iter().map(|page| bytes_of(self.document, page.entry_index(), &ChunkId::MASKS));
        let dictionaries = group.dictionaries.iter().map(|&entry| bytes_of(self.document, entry, &[ChunkId::DJBZ]));
        let before = masks.chain(dictionaries).sum::<Result<u64>>()?;
        let better = attempt.filter(|new| new.bytes + new.overhead < before);
        report.masks.add(before, better.as_ref().map_or(before, |new| new.bytes));
        if let Some(new) = better {
            self.chosen.masks.extend(new.masks);
            self.chosen.dictionaries.extend(new.dictionaries);
            self.retired.extend(&group.dictionaries);
        }
        Ok(())
    }

    /// Says whether all the members can do without their old dictionary.
    fn replace(&mut self, members: &[MaskedPage], (batch, verdicts): Recoded, new: &mut Replacements) -> Result<bool> {
        let mut include = None;
        for ((member, page), is_same) in members.iter().zip(batch.pages).zip(verdicts) {
            let overhead = if page.uses_dictionary { INCLUDE_BYTES } else { 0 };
            let needs_old = member.needs_old_dictionary();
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

fn encode(members: &[MaskedPage], document: &Document, job: &Job) -> Result<Option<Recoded>> {
    job.check()?;
    let originals: Vec<_> = members.iter().map(MaskedPage::original).collect();
    let budget = Budget::new(document.limits(), Some(job.token()));
    (!originals.is_empty()).then(|| jb2::recode(&originals, &budget)).transpose()
}

fn too_costly(batch: &MaskBatch<'_>, error: Error) -> Warning {
    match batch.pages {
        [first, .., last] => error.about(format_args!("the masks of pages {}-{}", first.index() + 1, last.index() + 1)),
        _ => error.about("the mask").on_page(batch.pages[0].index()),
    }
    .into()
}
