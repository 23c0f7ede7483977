//! The document's shared dictionaries as JBIG2 globals, each coded once.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use twox_hash::XxHash3_128;

use super::image::SharedSymbols;
use crate::cancel::CancelToken;
use crate::codec::jb2::Dictionary;
use crate::codec::jbig2::{Family, Globals};
use crate::document::{Document, Page};
use crate::error::{Result, tolerate};
use crate::job::Job;
use crate::pipeline::Pipeline;

const DECODED_AHEAD: usize = 8;

type Pending = Arc<OnceLock<Option<SharedSymbols>>>;

/// They go by their content, since the cache may drop a dictionary and decode it again.
#[derive(Default)]
pub(super) struct Dictionaries(Mutex<HashMap<u128, Pending>>);

impl Dictionaries {
    /// Merges those of the pages that repeat each other's shapes. The others are coded when a page asks for them.
    /// Damage is left for the pages to report.
    pub(super) fn of(document: &Document, indices: &[usize], cancel: &CancelToken) -> Result<Self> {
        let (dictionaries, mut family) = (Self::default(), Family::default());
        let pages = first_users(document, indices, cancel)?;
        if pages.len() < 2 {
            return Ok(dictionaries);
        }
        let decode = |page: Page| tolerate(page.with_layers(|layers| layers.decode_dictionary(Some(cancel))));
        Pipeline::new(pages).job(&Job::new().cancel_with(cancel)).lead(DECODED_AHEAD).run(decode, |dictionary| {
            if let Ok(dictionary) = dictionary?
                && !family.adopt(&dictionary)
            {
                dictionaries.add(&std::mem::take(&mut family));
                family.adopt(&dictionary);
            }
            Result::<()>::Ok(())
        })?;
        dictionaries.add(&family);
        Ok(dictionaries)
    }

    pub(super) fn get(&self, dictionary: &Dictionary) -> Option<SharedSymbols> {
        self.slot(dictionary).get_or_init(|| Globals::new(dictionary).map(SharedSymbols::new)).clone()
    }

    fn add(&self, family: &Family) {
        for (dictionary, globals) in family.merged() {
            self.slot(dictionary).get_or_init(|| Some(SharedSymbols::new(globals)));
        }
    }

    fn slot(&self, dictionary: &Dictionary) -> Pending {
        let fingerprint = fingerprint(dictionary);
        Pending::clone(self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(fingerprint).or_default())
    }
}

/// For each component with a dictionary, the first page that uses it.
fn first_users(document: &Document, indices: &[usize], cancel: &CancelToken) -> Result<Vec<Page>> {
    let (mut seen, mut pages) = (HashSet::new(), Vec::new());
    for &index in indices {
        cancel.check()?;
        let Ok(page) = tolerate(document.page(index))? else { continue };
        let component = tolerate(page.with_layers(|layers| Ok(layers.dictionary.map(|part| part.component.index))))?;
        if matches!(component, Ok(Some(component)) if seen.insert(component)) {
            pages.push(page);
        }
    }
    Ok(pages)
}

fn fingerprint(dictionary: &Dictionary) -> u128 {
    let (mut hasher, mut bytes) = (XxHash3_128::new(), Vec::new());
    for shape in (0..).map_while(|index| dictionary.shape(index)) {
        let header =
            [shape.size().width.into(), shape.size().height.into(), shape.reference().map_or(0, |i| i as u64 + 1)];
        bytes.clear();
        bytes.extend(header.iter().chain(shape.words()).flat_map(|word| word.to_le_bytes()));
        hasher.write(&bytes);
    }
    hasher.finish_128()
}
