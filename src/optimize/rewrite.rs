//! Putting the document together again from copied and recoded chunks.

use std::collections::HashSet;
use std::sync::Arc;

use super::masks::MaskChanges;
use super::packed::{PACKABLE, repack};
use super::report::Report;
use crate::document::{Component, Document};
use crate::error::{Error, Result, Warning};
use crate::format::directory::{ComponentKind, parse_include};
use crate::iff::{Chunk, ChunkId};
use crate::job::Job;
use crate::limits::Limits;
use crate::pipeline::Pipeline;
use crate::write::{Form, Writer};

/// Every component of the directory. Fails if one is missing or cut, or if the directory alone does
/// not give the order of the pages.
pub(super) fn sound_components(document: &Document) -> Result<Vec<Arc<Component>>> {
    let (entries, pages) = (&document.directory().entries, &document.container().pages);
    if !(0..entries.len()).filter(|&entry| entries[entry].kind == ComponentKind::Page).eq(pages.iter().copied()) {
        return Err(Error::unsupported("the directory is of an obsolete kind; editing the document converts it"));
    }
    let sound = |entry: usize| {
        let component = document
            .component(entry)
            .and_then(|component| component.form.interruption.clone().map_or(Ok(component), Err));
        component.map_err(|error| match pages.binary_search(&entry) {
            Ok(page) => error.on_page(page),
            Err(_) => error.about(entries[entry].id_text()),
        })
    };
    (0..entries.len()).map(sound).collect()
}

struct Rewriter<'a> {
    document: &'a Document,
    changes: MaskChanges<'a>,
    /// The entries that held nothing but a retired dictionary.
    emptied: HashSet<usize>,
    report: &'a mut Report,
}

pub(super) fn assemble<'a>(
    document: &'a Document,
    components: &[Arc<Component>],
    changes: MaskChanges<'a>,
    job: &Job,
    report: &'a mut Report,
) -> Result<Writer> {
    let entries = &document.directory().entries;
    let holds_no_more = |&entry: &usize| {
        entries[entry].kind == ComponentKind::Include
            && components[entry].form.chunks.iter().all(|chunk| chunk.id == ChunkId::DJBZ)
    };
    let emptied = changes.retired.iter().copied().filter(holds_no_more).collect();
    let mut rewriter = Rewriter { document, changes, emptied, report };
    let mut writer = Writer::new();
    Pipeline::new(components.iter().enumerate()).job(job).run(
        |(index, component)| (index, pack_all(component, document.limits())),
        |(index, packings)| rewriter.add(index, &components[index], packings?, &mut writer),
    )?;
    if let Some(outline) = document.outline_chunk()? {
        let packing = Packing::of(ChunkId::NAVM, &outline, document.limits());
        writer.set_outline(rewriter.account(packing, None).map_or(outline, |(_, packed)| packed));
    }
    writer.copy_outer_chunks(document)?;
    Ok(writer)
}

/// For each chunk, the attempt to pack it, if it is of a kind for that.
fn pack_all(component: &Component, limits: &Limits) -> Result<Vec<Option<Packing>>> {
    let form = &component.form;
    let pack = |chunk: &Chunk| Ok(Packing::of(chunk.id, &form.payload(chunk)?, limits));
    form.chunks.iter().map(|chunk| PACKABLE.contains(&chunk.id).then(|| pack(chunk)).transpose()).collect()
}

struct Packing {
    old_id: ChunkId,
    old_bytes: u64,
    smaller: Result<Option<(ChunkId, Vec<u8>)>>,
}

impl Packing {
    fn of(id: ChunkId, payload: &[u8], limits: &Limits) -> Self {
        Self { old_id: id, old_bytes: payload.len() as u64, smaller: repack(id, payload, limits) }
    }
}

impl Rewriter<'_> {
    fn add(
        &mut self,
        index: usize,
        component: &Component,
        packings: Vec<Option<Packing>>,
        writer: &mut Writer,
    ) -> Result<()> {
        self.report.components.before += Form::copy_of(&component.form).len();
        if let Some((id, form)) = self.changes.chosen.dictionaries.remove(&index) {
            self.report.components.after += form.len();
            writer.add(ComponentKind::Include, id, form);
        }
        if !self.emptied.contains(&index) {
            let form = self.component(index, component, packings)?;
            self.report.components.after += form.len();
            let entry = &self.document.directory().entries[index];
            let added = writer.add(entry.kind, entry.id.clone(), form);
            (added.name, added.title) = (entry.name.clone(), entry.title.clone());
        }
        Ok(())
    }

    fn component(&mut self, entry: usize, component: &Component, packings: Vec<Option<Packing>>) -> Result<Form> {
        let (old, container) = (&component.form, self.document.container());
        let (mut form, mut is_changed) = (Form::new(old.kind), false);
        for (chunk, packing) in old.chunks.iter().zip(packings) {
            let is_gone = match chunk.id {
                ChunkId::DJBZ => self.changes.retired.contains(&entry),
                ChunkId::INCL => container
                    .entry_named(parse_include(&old.payload(chunk)?))
                    .is_some_and(|named| self.emptied.contains(&named)),
                _ => false,
            };
            let is_mask = ChunkId::MASKS.contains(&chunk.id) && chunk.length > 0;
            if let Some(mask) = is_mask.then(|| self.changes.chosen.masks.remove(&entry)).flatten() {
                form.append(mask);
            } else if let Some(packing) = packing
                && let Some((id, packed)) = self.account(packing, container.pages.binary_search(&entry).ok())
            {
                form.push(id, packed);
            } else if !is_gone {
                form.push_copy(old, chunk);
                continue;
            }
            is_changed = true;
        }
        if is_changed { self.changes.spool.store(form) } else { Ok(Form::copy_of(old)) }
    }

    /// Enters an attempt in the report, and gives the smaller chunk if there is one.
    fn account(&mut self, packing: Packing, page: Option<usize>) -> Option<(ChunkId, Vec<u8>)> {
        let Packing { old_id, old_bytes, smaller } = packing;
        let smaller = smaller.unwrap_or_else(|error| {
            let warning = Warning::from(error).in_chunk(old_id);
            self.report.warnings.push(if let Some(page) = page { warning.on_page(page) } else { warning });
            None
        });
        self.report.packed.add(old_bytes, smaller.as_ref().map_or(old_bytes, |(_, packed)| packed.len() as u64));
        smaller
    }
}
