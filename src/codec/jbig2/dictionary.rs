//! Which shapes become symbols, and the symbol dictionaries that define them (T.88, 6.5).

use std::iter::repeat_n;

use super::glyph::Glyph;
use super::integers::{Ids, Integers};
use super::pixels::TemplateContexts;
use super::segments::{SegmentKind, Segments};
use crate::codec::jb2::Placement;
use crate::entropy::mq::Encoder;

/// The symbols defined so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Symbols {
    /// By the index of the shape.
    ids: Vec<Option<u32>>,
    count: u32,
    /// The numbers of the segments that define them.
    segments: Vec<u8>,
}

impl Symbols {
    pub(super) fn id(&self, shape: usize) -> Option<u32> {
        self.ids.get(shape).copied().flatten()
    }

    pub(super) fn count(&self) -> usize {
        self.count as usize
    }

    pub(super) fn segments(&self) -> &[u8] {
        &self.segments
    }

    /// The same symbols for a list whose shape `n` is our shape `places[n]`.
    pub(super) fn renumbered(&self, places: &[usize]) -> Self {
        Self {
            ids: places.iter().map(|&place| self.id(place)).collect(),
            count: self.count,
            segments: self.segments.clone(),
        }
    }

    /// The shapes that must become symbols, in order. A refinement that is drawn once and refined
    /// no further need not: the text region codes it in place.
    pub(super) fn wanted(&self, glyphs: &[Glyph<'_>], placements: &[Placement]) -> Vec<usize> {
        let mut uses = vec![0usize; glyphs.len()];
        placements.iter().for_each(|placement| uses[placement.shape()] += 1);
        let mut wanted = Vec::new();
        for index in (0..glyphs.len()).rev() {
            if uses[index] == 0 || self.id(index).is_some() {
                continue;
            }
            let reference = glyphs[index].reference;
            if let Some(reference) = reference {
                uses[reference] += 2;
            }
            if reference.is_none() || uses[index] > 1 {
                wanted.push(index);
            }
        }
        wanted.reverse();
        wanted
    }

    /// Writes a dictionary of those `wanted` shapes that stand alone, and another of the refined
    /// ones. `wanted` is in order, and holds every reference that is no symbol yet.
    pub(super) fn define(&mut self, glyphs: &[Glyph<'_>], wanted: &[usize], segments: &mut Segments) {
        self.ids.resize(glyphs.len(), None);
        // A symbol must follow its reference. Beyond that, order by size makes the sizes cheap.
        let mut generations = vec![0; glyphs.len()];
        for &index in wanted {
            generations[index] = glyphs[index].reference.map_or(0, |reference| generations[reference] + 1);
        }
        let mut order = wanted.to_vec();
        order.sort_by_key(|&index| (generations[index], glyphs[index].height(), glyphs[index].width()));
        let (direct, refined) = order.split_at(order.partition_point(|&index| generations[index] == 0));
        let spares = spare_symbols(self.count() + wanted.len());
        if direct.len() + spares > 0 {
            self.define_direct(glyphs, spares, direct, segments);
        }
        if !refined.is_empty() {
            self.define_refined(glyphs, refined, segments);
        }
    }

    fn define_direct(&mut self, glyphs: &[Glyph<'_>], spares: usize, members: &[usize], segments: &mut Segments) {
        let mut pixels = TemplateContexts::direct(pixel_count(glyphs, members));
        let listed: Vec<_> = repeat_n(Glyph::DOT, spares).chain(members.iter().map(|&index| glyphs[index])).collect();
        let encoder = encode_members(&listed, 0, |encoder, place| pixels.encode(encoder, &listed[place]));
        self.count += spares as u32;
        members.iter().for_each(|&index| self.add(index));
        let fields = header(pixels.template.number << 10, pixels.template.adaptive_pixel_bytes(), listed.len());
        self.segments.push(segments.push_coded(SegmentKind::SymbolDictionary, &[], fields, encoder));
    }

    fn define_refined(&mut self, glyphs: &[Glyph<'_>], members: &[usize], segments: &mut Segments) {
        const REFINES: u16 = 2;
        let (mut pixels, mut ids) =
            (TemplateContexts::refining(pixel_count(glyphs, members)), Ids::new(self.count() + members.len()));
        let [mut parts, mut x, mut y] = <[Integers; 3]>::default();
        let listed: Vec<_> = members.iter().map(|&index| glyphs[index]).collect();
        let encoder = encode_members(&listed, self.count, |encoder, place| {
            let (index, glyph) = (members[place], listed[place]);
            let (id, reference) = self.reference(glyphs, index);
            let at = glyph.align(&reference);
            parts.encode(encoder, 1);
            ids.encode(encoder, id);
            x.encode(encoder, at.x);
            y.encode(encoder, at.y);
            pixels.refine(encoder, &glyph, &reference, at);
            self.add(index);
        });
        // The header must name a direct template too.
        let unused = TemplateContexts::direct(0).template;
        let flags = REFINES | unused.number << 10 | pixels.template.number << 12;
        let fields =
            header(flags, unused.adaptive_pixel_bytes().chain(pixels.template.adaptive_pixel_bytes()), members.len());
        let number = segments.push_coded(SegmentKind::SymbolDictionary, &self.segments, fields, encoder);
        self.segments.push(number);
    }

    /// The symbol that a refined shape builds on.
    pub(super) fn reference<'a>(&self, glyphs: &[Glyph<'a>], index: usize) -> (u32, Glyph<'a>) {
        let symbol = glyphs[index].reference.and_then(|shape| Some((self.id(shape)?, glyphs[shape])));
        symbol.expect("references become symbols first")
    }

    fn add(&mut self, shape: usize) {
        self.ids[shape] = Some(self.count);
        self.count += 1;
    }
}

pub(super) fn pixel_count(glyphs: &[Glyph<'_>], members: &[usize]) -> u64 {
    members.iter().map(|&index| glyphs[index].area()).sum()
}

/// How many unused symbols keep `count` off a power of two. There, Apple's reader is reported to
/// take ids for one bit longer than they are.
fn spare_symbols(count: usize) -> usize {
    (count..).take_while(|count| count.is_power_of_two()).count()
}

fn header(flags: u16, adaptive_pixels: impl Iterator<Item = u8>, count: usize) -> Vec<u8> {
    // As many are exported as are new.
    let counts = (count as u32).to_be_bytes().repeat(2);
    flags.to_be_bytes().into_iter().chain(adaptive_pixels).chain(counts).collect()
}

/// Codes each glyph's size, lets `encode_pixels` code the rest, and exports the glyphs but not the `inputs`.
fn encode_members(glyphs: &[Glyph<'_>], inputs: u32, mut encode_pixels: impl FnMut(&mut Encoder, usize)) -> Encoder {
    let [mut heights, mut widths, mut exports] = <[Integers; 3]>::default();
    let (mut encoder, mut height, mut place) = (Encoder::new(), 0, 0);
    for class in glyphs.chunk_by(|a, b| a.height() == b.height()) {
        heights.encode(&mut encoder, class[0].height() - height);
        height = class[0].height();
        let mut width = 0;
        for glyph in class {
            widths.encode(&mut encoder, glyph.width() - width);
            width = glyph.width();
            encode_pixels(&mut encoder, place);
            place += 1;
        }
        widths.encode_end(&mut encoder);
    }
    exports.encode(&mut encoder, inputs as i32);
    exports.encode(&mut encoder, glyphs.len() as i32);
    encoder
}
