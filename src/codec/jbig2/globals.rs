//! Symbols that several images use, as the stream that PDF calls `JBIG2Globals`.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::MOST_SYMBOLS;
use super::dictionary::Symbols;
use super::glyph::{Glyph, glyphs};
use super::segments::Segments;
use crate::codec::jb2::{Dictionary, Mask, Placement};

/// A reader decodes all the symbols for each page, and more symbols make each id dearer.
const MOST_MERGED_SYMBOLS: usize = 8192;
const MOST_MERGED_BYTES: usize = 32 << 20;
/// Merging pays if one part in this many of a dictionary's pixels is there already.
const REPEATED_PART: u64 = 4;

#[derive(Debug)]
pub(crate) struct Globals {
    pub(crate) bytes: Arc<[u8]>,
    pub(super) symbols: Symbols,
}

impl Globals {
    /// `None` if the dictionary has no ink, or too many shapes to leave room for a page's.
    pub(crate) fn new(dictionary: &Dictionary) -> Option<Self> {
        let glyphs = glyphs(|index| dictionary.shape(index));
        Self::of(&glyphs, (0..glyphs.len()).filter(|&index| !glyphs[index].is_blank()))
    }

    /// The shapes that more than one part of a mask draws or refines, if there are any.
    pub(crate) fn in_common<'a>(mask: &Mask, parts: impl Iterator<Item = &'a [Placement]>) -> Option<Self> {
        let glyphs = glyphs(|index| mask.shape(index));
        // The last part that needs each shape, and whether an earlier one does too.
        let mut users = vec![(None, false); glyphs.len()];
        for (part, placements) in parts.enumerate() {
            for placement in placements {
                let mut next = Some(placement.shape()).filter(|&index| !glyphs[index].is_blank());
                while let Some(index) = next.filter(|&index| users[index].0 != Some(part)) {
                    users[index] = (Some(part), users[index].0.is_some());
                    next = glyphs[index].reference;
                }
            }
        }
        Self::of(&glyphs, (0..glyphs.len()).filter(|&index| users[index].1))
    }

    fn of(glyphs: &[Glyph<'_>], wanted: impl Iterator<Item = usize>) -> Option<Self> {
        let wanted: Vec<_> = wanted.collect();
        if wanted.is_empty() || wanted.len() > MOST_SYMBOLS / 2 {
            return None;
        }
        let (mut symbols, mut segments) = (Symbols::default(), Segments::global());
        symbols.define(glyphs, &wanted, &mut segments);
        Some(Self { bytes: segments.into_bytes().into(), symbols })
    }
}

/// Dictionaries that repeat each other's shapes, as those of a typeset book do every few pages.
#[derive(Default)]
pub(crate) struct Family {
    members: Vec<Arc<Dictionary>>,
    known: HashSet<Vec<u64>>,
    bytes: usize,
}

impl Family {
    /// Takes the dictionary in, if it is the first or merging pays.
    pub(crate) fn adopt(&mut self, dictionary: &Arc<Dictionary>) -> bool {
        // By content, since what it takes in memory differs between platforms.
        let bytes: usize = (0..).map_while(|index| dictionary.shape(index)).map(|it| 32 + 8 * it.words().len()).sum();
        if self.bytes + bytes > MOST_MERGED_BYTES {
            return false;
        }
        let glyphs = glyphs(|index| dictionary.shape(index));
        let (mut new, mut repeated_pixels) = (HashSet::new(), 0);
        for glyph in &glyphs {
            let key = glyph.key();
            if self.known.contains(&key) {
                repeated_pixels += glyph.area();
            } else {
                new.insert(key);
            }
        }
        let pays = self.members.is_empty() || REPEATED_PART * repeated_pixels >= glyphs.iter().map(Glyph::area).sum();
        if !pays || self.known.len() + new.len() > MOST_MERGED_SYMBOLS {
            return false;
        }
        self.known.extend(new);
        self.bytes += bytes;
        self.members.push(Arc::clone(dictionary));
        true
    }

    /// Each member with globals for its masks, all with the same bytes. Nothing if there is only one.
    pub(crate) fn merged(&self) -> Vec<(&Dictionary, Globals)> {
        if self.members.len() < 2 {
            return Vec::new();
        }
        let (mut distinct, mut indices) = (Vec::new(), HashMap::new());
        let mut add = |dictionary| {
            // For each of its shapes, the index among the distinct ones.
            let mut places: Vec<usize> = Vec::new();
            for mut glyph in glyphs(|index| Dictionary::shape(dictionary, index)) {
                glyph.reference = glyph.reference.map(|reference| places[reference]);
                places.push(*indices.entry(glyph.key()).or_insert_with(|| {
                    distinct.push(glyph);
                    distinct.len() - 1
                }));
            }
            places
        };
        let places: Vec<_> = self.members.iter().map(|member| add(&**member)).collect();
        let Some(all) = Globals::of(&distinct, (0..distinct.len()).filter(|&index| !distinct[index].is_blank())) else {
            return Vec::new();
        };
        let view =
            |places: &Vec<usize>| Globals { bytes: Arc::clone(&all.bytes), symbols: all.symbols.renumbered(places) };
        self.members.iter().map(Arc::as_ref).zip(places.iter().map(view)).collect()
    }
}
