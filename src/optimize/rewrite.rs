//! Putting the document together again from copied and recoded chunks.

use std::collections::HashSet;
use std::io::Write;
use std::sync::Arc;

use super::masks::Changes;
use super::packed::{PACKABLE, repack};
use super::report::Report;
use crate::document::{Component, Document};
use crate::error::{Error, Result, Warning};
use crate::format::directory::{ComponentKind, parse_include};
use crate::iff::ChunkId;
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
    changes: Changes<'a>,
    /// The entries that held nothing but a retired dictionary.
    emptied: HashSet<usize>,
    report: &'a mut Report,
}

pub(super) fn write<'a>(
    document: &'a Document,
    components: &[Arc<Component>],
    changes: Changes<'a>,
    report: &'a mut Report,
    out: impl Write,
) -> Result<()> {
    let entries = &document.directory().entries;
    let holds_no_more = |&entry: &usize| {
        entries[entry].kind == ComponentKind::Include
            && components[entry].form.chunks.iter().all(|chunk| chunk.id == ChunkId::DJBZ)
    };
    let emptied = changes.retired.iter().copied().filter(holds_no_more).collect();
    let mut rewriter = Rewriter { document, changes, emptied, report };
    let mut writer = Writer::new();
    for (index, (entry, component)) in entries.iter().zip(components).enumerate() {
        rewriter.report.components.before += Form::copy_of(&component.form).len();
        if let Some((id, form)) = rewriter.changes.chosen.dictionaries.remove(&index) {
            rewriter.report.components.after += form.len();
            writer.add(ComponentKind::Include, id, form);
        }
        if !rewriter.emptied.contains(&index) {
            let form = rewriter.component(index, component)?;
            rewriter.report.components.after += form.len();
            let added = writer.add(entry.kind, entry.id.clone(), form);
            (added.name, added.title) = (entry.name.clone(), entry.title.clone());
        }
    }
    if !document.container().has_directory() {
        return writer.write(out);
    }
    if let Some(outline) = document.outline_chunk()? {
        writer.set_outline(rewriter.repack(ChunkId::NAVM, &outline, None).map_or(outline, |(_, packed)| packed));
    }
    writer.copy_outer_chunks(document)?;
    writer.write_bundled(out)
}

impl Rewriter<'_> {
    fn component(&mut self, entry: usize, component: &Component) -> Result<Form> {
        let (old, container) = (&component.form, self.document.container());
        let (mut form, mut is_changed) = (Form::new(old.kind), false);
        for chunk in &old.chunks {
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
            } else if PACKABLE.contains(&chunk.id)
                && let Some((id, packed)) =
                    self.repack(chunk.id, &old.payload(chunk)?, container.pages.binary_search(&entry).ok())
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

    fn repack(&mut self, id: ChunkId, payload: &[u8], page: Option<usize>) -> Option<(ChunkId, Vec<u8>)> {
        let packed = repack(id, payload, self.document.limits()).unwrap_or_else(|error| {
            let warning = Warning::from(error).in_chunk(id);
            self.report.warnings.push(page.into_iter().fold(warning, Warning::on_page));
            None
        });
        self.report
            .packed
            .add(payload.len() as u64, packed.as_ref().map_or(payload, |(_, packed)| packed).len() as u64);
        packed
    }
}
