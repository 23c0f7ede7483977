//! The text region, which places the symbols (T.88, 6.4).

use super::dictionary::{Symbols, pixel_count};
use super::glyph::Glyph;
use super::integers::{Ids, Integers};
use super::pixels::TemplateContexts;
use super::segments::{SegmentKind, Segments, size_and_zeros};
use crate::codec::jb2::Placement;
use crate::entropy::mq::Encoder;
use crate::geometry::{Point, Rect};

/// A placement by its first and last column and its last row, which in text is mostly the baseline.
#[derive(Clone, Copy)]
struct Instance {
    shape: usize,
    left: i32,
    right: i32,
    bottom: i32,
}

/// Instances in the order of coding: in strips of `1 << strip_bits` rows, each from left to right.
struct Strips {
    strip_bits: u16,
    instances: Vec<Instance>,
}

pub(super) fn write(
    glyphs: &[Glyph<'_>],
    symbols: &Symbols,
    placements: &[Placement],
    area: Rect,
    segments: &mut Segments,
) {
    let instance = |placement: &Placement| {
        let ink = glyphs[placement.shape()].at(Point::new(placement.left - area.left, placement.top - area.top));
        Instance { shape: placement.shape(), left: ink.left, right: ink.right - 1, bottom: ink.bottom - 1 }
    };
    let layout = Strips::best(placements.iter().map(instance).collect());

    let in_place: Vec<_> = placements.iter().map(Placement::shape).filter(|&s| symbols.id(s).is_none()).collect();
    let mut refiner = (!in_place.is_empty()).then(|| Refiner::new(pixel_count(glyphs, &in_place)));
    let mut ids = Ids::new(symbols.count());
    let encoder = layout.encode(|encoder, shape| match (symbols.id(shape), &mut refiner) {
        (None, Some(refiner)) => {
            let (id, reference) = symbols.reference(glyphs, shape);
            ids.encode(encoder, id);
            refiner.encode(encoder, &glyphs[shape], &reference);
        }
        (id, refiner) => {
            ids.encode(encoder, id.unwrap_or_default());
            refiner.iter_mut().for_each(|refiner| refiner.is_refined.encode(encoder, 0));
        }
    });

    // Zeros stand for combining by OR, on white, by the bottom left corner.
    let template = refiner.map(|refiner| refiner.pixels.template);
    let flags = layout.strip_bits << 2 | template.map_or(0, |template| template.number << 15 | 2);
    let mut fields = size_and_zeros(area.size());
    fields.push(0);
    fields.extend(flags.to_be_bytes());
    fields.extend(template.iter().flat_map(|template| template.adaptive_pixel_bytes()));
    fields.extend((placements.len() as u32).to_be_bytes());
    segments.push_coded(SegmentKind::TextRegion, symbols.segments(), fields, encoder);
}

impl Strips {
    /// Typeset pages want low strips, and skewed scans high ones.
    fn best(mut instances: Vec<Instance>) -> Self {
        instances.sort_by_key(|instance| instance.left);
        let layouts = [0, 1, 2, 3].map(|strip_bits| {
            let mut instances = instances.clone();
            instances.sort_by_key(|instance| instance.bottom >> strip_bits);
            let layout = Self { strip_bits, instances };
            (layout.encode(|_, _| {}).finish().len(), layout)
        });
        let [first, others @ ..] = layouts;
        others.into_iter().fold(first, |best, other| if other.0 < best.0 { other } else { best }).1
    }

    /// Codes each position, and lets `encode_shape` code what goes there.
    fn encode(&self, mut encode_shape: impl FnMut(&mut Encoder, usize)) -> Encoder {
        let [mut strips, mut starts, mut gaps, mut rows] = <[Integers; 4]>::default();
        let strip_of = |instance: &Instance| instance.bottom >> self.strip_bits;
        let (mut encoder, mut last_strip, mut last_start) = (Encoder::new(), 0, 0);
        strips.encode(&mut encoder, 0);
        for members in self.instances.chunk_by(|a, b| strip_of(a) == strip_of(b)) {
            let (strip, start) = (strip_of(&members[0]), members[0].left);
            strips.encode(&mut encoder, strip - last_strip);
            starts.encode(&mut encoder, start - last_start);
            (last_strip, last_start) = (strip, start);
            let mut last_right = None;
            for instance in members {
                if let Some(right) = last_right.replace(instance.right) {
                    gaps.encode(&mut encoder, instance.left - right);
                }
                if self.strip_bits > 0 {
                    rows.encode(&mut encoder, instance.bottom - (strip << self.strip_bits));
                }
                encode_shape(&mut encoder, instance.shape);
            }
            gaps.encode_end(&mut encoder);
        }
        encoder
    }
}

/// Codes instances that differ from their symbols.
struct Refiner {
    is_refined: Integers,
    /// The changes of width and height, and the offsets from the centred position.
    changes: [Integers; 4],
    pixels: TemplateContexts,
}

impl Refiner {
    fn new(pixel_count: u64) -> Self {
        Self {
            is_refined: Integers::default(),
            changes: Default::default(),
            pixels: TemplateContexts::refining(pixel_count),
        }
    }

    fn encode(&mut self, encoder: &mut Encoder, glyph: &Glyph<'_>, reference: &Glyph<'_>) {
        let (wider, higher) = (glyph.width() - reference.width(), glyph.height() - reference.height());
        let at = glyph.align(reference);
        self.is_refined.encode(encoder, 1);
        for (integers, value) in self.changes.iter_mut().zip([wider, higher, at.x - (wider >> 1), at.y - (higher >> 1)])
        {
            integers.encode(encoder, value);
        }
        self.pixels.refine(encoder, glyph, reference, at);
    }
}
