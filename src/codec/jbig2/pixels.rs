//! Coding a glyph's pixels, alone (T.88, 6.2) or as a refinement of another's (6.3).
//!
//! The order of a context's bits is free, and the smaller templates are parts of the largest. So
//! each kind has one way to gather its neighbours, and a template is a mask over them.

use super::glyph::Glyph;
use crate::entropy::mq::{Context, Encoder};
use crate::geometry::Point;

/// How many pixels one load of 64 serves, which leaves room for their neighbours.
const STEP: i32 = 56;

pub(super) struct Template {
    /// Its number in the standard.
    pub(super) number: u16,
    /// The x and y of its movable pixels, in their usual places.
    pub(super) adaptive_pixels: &'static [i8],
    neighbors: usize,
}

/// Two rows up from x - 2 to x + 2, one row up from x - 3 to x + 3, and the four to the left.
#[expect(clippy::unusual_byte_groupings, reason = "a group is a row")]
const DIRECT: [Template; 3] = [
    Template { number: 0, adaptive_pixels: &[3, -1, -3, -1, 2, -2, -2, -2], neighbors: 0b11111_1111111_1111 },
    Template { number: 1, adaptive_pixels: &[3, -1], neighbors: 0b01111_0111111_0111 },
    Template { number: 2, adaptive_pixels: &[2, -1], neighbors: 0b01110_0111110_0011 },
];

/// The three above and the one to the left, then the reference's three by three.
#[expect(clippy::unusual_byte_groupings, reason = "a group is a row")]
const REFINING: [Template; 2] = [
    Template { number: 0, adaptive_pixels: &[-1, -1, -1, -1], neighbors: 0b111_1_111_111_111 },
    Template { number: 1, adaptive_pixels: &[], neighbors: 0b111_1_010_111_011 },
];

/// The contexts of one template.
pub(super) struct TemplateContexts {
    pub(super) template: &'static Template,
    contexts: Vec<Context>,
}

impl TemplateContexts {
    /// A larger template predicts better but learns more slowly, so the choice goes by the pixels to come.
    pub(super) fn direct(pixel_count: u64) -> Self {
        Self::new(&DIRECT[usize::from(pixel_count < 1_000_000) + usize::from(pixel_count < 100_000)])
    }

    pub(super) fn refining(pixel_count: u64) -> Self {
        Self::new(&REFINING[usize::from(pixel_count < 300_000)])
    }

    fn new(template: &'static Template) -> Self {
        Self { template, contexts: vec![Context::new(); template.neighbors + 1] }
    }

    pub(super) fn encode(&mut self, encoder: &mut Encoder, glyph: &Glyph<'_>) {
        let rows = |x, y| [glyph.window(x - 2, y - 2), glyph.window(x - 3, y - 1), glyph.window(x - 4, y)];
        self.scan(encoder, glyph, rows, |[second, first, own]| {
            (second >> 59 << 11 | first >> 57 << 4 | own >> 60, own >> 59 & 1 != 0)
        });
    }

    /// `at` is where the top left corner of `reference` lies.
    pub(super) fn refine(&mut self, encoder: &mut Encoder, glyph: &Glyph<'_>, reference: &Glyph<'_>, at: Point) {
        debug_assert!(!glyph.trips_browsers(reference, at));
        let rows = |x, y| {
            let [above, level, below] = [-1, 0, 1].map(|down| reference.window(x - 1 - at.x, y + down - at.y));
            [glyph.window(x - 1, y - 1), glyph.window(x - 1, y), above, level, below]
        };
        self.scan(encoder, glyph, rows, |[first, own, above, level, below]| {
            let context = first >> 61 << 10 | own >> 63 << 9 | above >> 61 << 6 | level >> 61 << 3 | below >> 61;
            (context, own >> 62 & 1 != 0)
        });
    }

    /// `load` gives the rows around a pixel, and `gather` takes the context and the pixel from their top bits.
    #[inline(always)]
    fn scan<const N: usize>(
        &mut self,
        encoder: &mut Encoder,
        glyph: &Glyph<'_>,
        load: impl Fn(i32, i32) -> [u64; N],
        gather: impl Fn([u64; N]) -> (u64, bool),
    ) {
        let (contexts, neighbors) = (&mut self.contexts[..], self.template.neighbors);
        for y in 0..glyph.height() {
            for x in (0..glyph.width()).step_by(STEP as usize) {
                let (mut rows, count) = (load(x, y), STEP.min(glyph.width() - x));
                if rows == [0; N] {
                    encoder.encode_run(&mut contexts[0], false, count as usize);
                    continue;
                }
                for _ in 0..count {
                    let (context, bit) = gather(rows);
                    encoder.encode(&mut contexts[context as usize & neighbors], bit);
                    rows = rows.map(|row| row << 1);
                }
            }
        }
    }
}

impl Template {
    pub(super) fn adaptive_pixel_bytes(&self) -> impl Iterator<Item = u8> {
        self.adaptive_pixels.iter().map(|&offset| offset as u8)
    }
}
