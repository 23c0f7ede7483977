//! Mending the directory of a bundle from the components themselves.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet, VecDeque};

use super::component::included_names;
use crate::error::Result;
use crate::format::directory::{ComponentKind, Directory, Entry};
use crate::iff::{Chunk, ChunkId, Form, Walker, scan_components};
use crate::source::Input;

/// The header at an entry's offset, if a component stands there.
pub(super) fn header_of(input: &Input, entry: &Entry) -> Result<Option<Chunk>> {
    Ok(Walker::form_at(input, entry.offset)?.filter(|header| header.form_kind != Some(ChunkId::DJVM)))
}

/// Finds the components whose offsets are wrong. Where none is lost they go by their order, and
/// otherwise by their size, so that no page can take the place of a lost one.
pub(super) fn relocate(input: &Input, directory: &Directory, start: u64) -> Result<HashMap<usize, Chunk>> {
    let listed: HashSet<u64> = directory.entries.iter().map(|entry| entry.offset).collect();
    let mut strays = scan_components(input, start)?;
    strays.retain(|header| !listed.contains(&header.start()));
    let mut misplaced = Vec::new();
    for (index, entry) in directory.entries.iter().enumerate() {
        if header_of(input, entry)?.is_none() {
            misplaced.push((index, entry));
        }
    }

    let size_of = |header: &Chunk| header.stated_end() - header.start();
    let fits = |entry: &Entry, header: &Chunk| entry.size == 0 || entry.size.abs_diff(size_of(header)) <= 1;
    if misplaced.len() == strays.len() && misplaced.iter().zip(&strays).all(|((_, entry), stray)| fits(entry, stray)) {
        return Ok(misplaced.into_iter().map(|(index, _)| index).zip(strays).collect());
    }
    let mut by_size: HashMap<u64, (Vec<usize>, Vec<Chunk>)> = HashMap::new();
    for (index, entry) in misplaced {
        by_size.entry(entry.size.next_multiple_of(2)).or_default().0.push(index);
    }
    for stray in strays {
        by_size.entry(size_of(&stray).next_multiple_of(2)).or_default().1.push(stray);
    }
    let unambiguous = by_size.into_values().filter(|(entries, strays)| entries.len() == strays.len());
    Ok(unambiguous.flat_map(|(entries, strays)| entries.into_iter().zip(strays)).collect())
}

/// A directory of the components found from `start` on. If the old `offsets` are sound, those that
/// lead nowhere stay as lost pages, so that the others keep their numbers.
pub(super) fn directory(input: &Input, offsets: Option<Directory>, start: u64) -> Result<Directory> {
    let (mut found, mut forms) = (Vec::new(), HashMap::new());
    for header in scan_components(input, start)? {
        found.push(header.start());
        forms.insert(header.start(), Form::read(input, &header, None)?);
    }
    let old: Vec<u64> = offsets.iter().flat_map(|old| &old.entries).map(|entry| entry.offset).collect();
    let is_sound = old.is_sorted_by(|a, b| a < b) && found.iter().all(|offset| old.binary_search(offset).is_ok());
    let offsets = if is_sound && !found.is_empty() { old } else { found };

    let mut entries = Vec::new();
    for (number, &offset) in (1..).zip(&offsets) {
        let kind = match forms.get(&offset).map(|form| form.kind) {
            Some(ChunkId::DJVI) => ComponentKind::Include,
            Some(ChunkId::THUM) => ComponentKind::Thumbnails,
            _ => ComponentKind::Page,
        };
        entries.push(Entry { offset, ..Entry::new(kind, format!("recovered{number:04}.djvu")) });
    }
    let forms: Vec<Option<&Form>> = offsets.iter().map(|offset| forms.get(offset)).collect();
    name_includes(&mut entries, &forms)?;
    Ok(Directory { is_bundled: true, entries })
}

/// Gives the includes back the ids that INCL chunks know them by.
///
/// Writers store includes in the order of their first use. Where one component is the first to use
/// several, the name in use longest goes to an include without shapes: that is the shared annotations.
fn name_includes(entries: &mut [Entry], forms: &[Option<&Form>]) -> Result<()> {
    let names = forms.iter().map(|form| form.map_or(Ok(Vec::new()), included_names)).collect::<Result<Vec<_>>>()?;
    let uses = names.iter().enumerate().flat_map(|(user, names)| names.iter().map(move |name| (name, user)));
    let mut last_use_of_unplaced: HashMap<&Vec<u8>, usize> = uses.collect();
    let has = |index: usize, ids: &[ChunkId]| forms[index].is_some_and(|form| form.find(ids).is_some());

    let mut unnamed: VecDeque<usize> =
        (0..entries.len()).filter(|&index| entries[index].kind == ComponentKind::Include).collect();
    for names in &names {
        let mut new: Vec<_> = names.iter().filter_map(|name| last_use_of_unplaced.remove_entry(name)).collect();
        if let Some(longest) = (0..new.len()).min_by_key(|&at| Reverse(new[at].1)) {
            new[..=longest].rotate_right(1);
        }
        let includes = unnamed.drain(..new.len().min(unnamed.len()));
        let (with_shapes, without): (Vec<_>, Vec<_>) = includes.partition(|&index| has(index, &[ChunkId::DJBZ]));
        for (index, (name, _)) in without.into_iter().chain(with_shapes).zip(new) {
            entries[index].id.clone_from(name);
        }
    }
    let is_annotations = |index: usize| has(index, &[ChunkId::ANTA, ChunkId::ANTZ]) && !has(index, &[ChunkId::DJBZ]);
    if let Some(index) =
        (0..entries.len()).find(|&index| entries[index].kind == ComponentKind::Include && is_annotations(index))
    {
        entries[index].kind = ComponentKind::SharedAnnotations;
    }
    Ok(())
}
