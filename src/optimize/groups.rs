//! Which pages are recoded together. An old dictionary can go only if every page that sees it is
//! recoded, so those pages stand or fall as one group.

use std::collections::{BTreeSet, HashMap};

use crate::document::{Document, Page};
use crate::error::Result;
use crate::iff::ChunkId;

/// The first version of the format with shared dictionaries.
const SHARING_VERSION: u16 = 21;
/// More pages share more shapes, but each has to wait for a longer dictionary.
pub(super) const MOST_SHARING_PAGES: usize = 128;

#[derive(Default)]
pub(super) struct Group {
    pub(super) pages: Vec<Page>,
    /// The entries of the components that hold the dictionaries which these pages see.
    pub(super) dictionaries: BTreeSet<usize>,
    /// Whether a page is made in a way that recoding would disturb.
    pub(super) is_frozen: bool,
}

/// Runs of pages that no dictionary reaches out of, joined while they are short.
pub(super) fn of(document: &Document) -> Result<Vec<Group>> {
    let singles = document.pages().map(|page| Group::single(page?)).collect::<Result<Vec<_>>>()?;
    let sightings = singles
        .iter()
        .enumerate()
        .flat_map(|(index, single)| single.dictionaries.iter().map(move |&entry| (entry, index)));
    let last_sightings: HashMap<usize, usize> = sightings.collect();
    let (mut groups, mut run, mut run_end) = (Vec::<Group>::new(), Group::default(), 0);
    for (index, single) in singles.into_iter().enumerate() {
        run_end = single.dictionaries.iter().map(|entry| last_sightings[entry]).fold(run_end, usize::max);
        run.append(single);
        if index >= run_end {
            let run = std::mem::take(&mut run);
            match groups.last_mut().filter(|last| last.takes(&run)) {
                Some(last) => last.append(run),
                None => groups.push(run),
            }
        }
    }
    Ok(groups)
}

impl Group {
    fn single(page: Page) -> Result<Self> {
        let includes = page.components()?;
        let holding =
            |ids: &'static [ChunkId]| includes.parents_first.iter().filter(move |part| part.form.find(ids).is_some());
        let masks: usize = includes.parents_first.iter().map(|part| part.form.find_all(&ChunkId::MASKS).count()).sum();
        let is_frozen = !includes.problems.is_empty()
            || masks > 1
            || holding(&ChunkId::MASKS).any(|part| part.index != Some(page.entry_index()))
            || holding(&[ChunkId::DJBZ]).any(|part| part.index.is_none());
        let dictionaries = holding(&[ChunkId::DJBZ]).filter_map(|part| part.index).collect();
        Ok(Self { pages: vec![page], dictionaries, is_frozen })
    }

    pub(super) fn may_share(&self) -> bool {
        self.pages.iter().all(|page| page.info().version >= SHARING_VERSION) || !self.dictionaries.is_empty()
    }

    fn takes(&self, next: &Self) -> bool {
        [self, next].iter().all(|group| group.may_share() && !group.is_frozen)
            && self.pages.len() + next.pages.len() <= MOST_SHARING_PAGES
    }

    fn append(&mut self, other: Self) {
        self.pages.extend(other.pages);
        self.dictionaries.extend(other.dictionaries);
        self.is_frozen |= other.is_frozen;
    }
}
