//! Coding decoded masks anew, so that they render as before at every size.
//!
//! The same picture is not enough for that. A reduced view counts overlapping ink twice and ink
//! just off the page once, and a palette mixes colours by the order and the left edges of blits.

use std::sync::Arc;

use super::block::{Block, Mark};
use super::plan::{Freedom, Page, Plan};
use super::{Batch, marks_of, write};
use crate::codec::jb2::mask::{Dictionary, Mask, OVERHANG, Placement};
use crate::codec::jb2::shape::{stride, window};
use crate::codec::jb2::stream::LARGEST_SHAPE;
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::limits::{Budget, Limits};
use crate::parallel;

/// A mask as a page has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Original<'a> {
    pub(crate) mask: &'a Mask,
    /// From the page's `INFO` chunk.
    pub(crate) version: u16,
    /// Whether a palette colours its blits.
    pub(crate) colored: bool,
}

/// The new chunks, and for each page whether they were found to decode to an equivalent mask.
pub(crate) fn recode(originals: &[Original<'_>], limits: &Limits) -> Result<(Batch, Vec<bool>)> {
    let encode = |pages| write::batch(&Plan::new(pages, false)?, false, |_, _| Vec::new());
    let mut batch = encode(parallel::map(originals.to_vec(), Original::as_drawn))?;
    // Another encoder's shapes may be better than the islands of the picture, or worse.
    let redrawn = parallel::map(originals.to_vec(), Original::as_islands);
    if redrawn.iter().any(Option::is_some) {
        let other = encode(
            redrawn
                .into_iter()
                .zip(originals)
                .map(|(page, original)| page.unwrap_or_else(|| original.as_drawn()))
                .collect(),
        )?;
        batch = std::cmp::min_by_key(batch, other, Batch::bytes);
    }
    let dictionary = batch.dictionary.as_ref().and_then(|data| Dictionary::decode(data, limits).ok()).map(Arc::new);
    let verdicts = parallel::map(originals.iter().zip(&batch.pages).collect(), |(original, page)| {
        let decoded =
            Mask::decode_within(&page.data, dictionary.clone(), original.version, &mut Budget::new(limits, None));
        decoded.is_ok_and(|mask| original.renders_like(&mask))
    });
    Ok((batch, verdicts))
}

impl Original<'_> {
    fn as_drawn(self) -> Page {
        let (size, version, mut marks) = (self.mask.size, self.version, marks(self.mask));
        if self.colored {
            return Page { size, version, marks, freedom: Freedom::None };
        }
        marks.retain(|mark| mark.bounds().intersection(seen_area(self.mask)).is_some());
        Page { size, version, marks, freedom: Freedom::Any }
    }

    /// The page cut up afresh, unless the picture alone does not say how it renders.
    fn as_islands(self) -> Option<Page> {
        let Mask { size, .. } = *self.mask;
        if self.colored || size.width >= LARGEST_SHAPE.width || size.height > LARGEST_SHAPE.height {
            return None;
        }
        let [once]: [Block; 1] = coverage(self.mask).try_into().ok()?;
        let page = Block::cut(once.bits(), Rect::from_xywh(0, OVERHANG, size.width, size.height));
        (page.ink() == once.ink()).then(|| Page {
            size,
            version: self.version,
            marks: marks_of(&page, false),
            freedom: Freedom::Any,
        })
    }

    fn renders_like(self, new: &Mask) -> bool {
        let old = self.mask;
        if old.size != new.size {
            return false;
        }
        if self.colored {
            let edges = |mask: &Mask| {
                mask.placements
                    .iter()
                    .map(|placement| (placement.left, meets_page(mask, placement)))
                    .collect::<Vec<_>>()
            };
            return marks(old) == marks(new) && edges(old) == edges(new);
        }
        coverage(old) == coverage(new)
    }
}

fn meets_page(mask: &Mask, placement: &Placement) -> bool {
    let size = mask.shape_at(placement.shape).size();
    placement.left <= mask.size.width as i32 && placement.top + size.height as i32 >= 0
}

/// The ink of each blit.
fn marks(mask: &Mask) -> Vec<Mark> {
    let mut blocks = vec![None; mask.shape_count()];
    let mark = |placement: &Placement| {
        let (shape, block) = (mask.shape_at(placement.shape), &mut blocks[placement.shape()]);
        let ink = shape.ink_box();
        let block = Arc::clone(block.get_or_insert_with(|| Arc::new(Block::cut(shape.bits(), ink))));
        Mark { block, at: Point::new(placement.left + ink.left, placement.top + ink.top) }
    };
    mask.placements.iter().map(mark).collect()
}

/// The page and what a reduced view can see beyond it, in whole words.
fn seen_area(mask: &Mask) -> Rect {
    let width = (mask.size.width + OVERHANG as u32).next_multiple_of(64);
    Rect::from_edges(0, -OVERHANG, width as i32, mask.size.height as i32)
}

/// How many blits ink each pixel of the seen area, as the planes of a binary number.
fn coverage(mask: &Mask) -> Vec<Block> {
    let (area, mut planes) = (seen_area(mask), Vec::<Block>::new());
    for placement in &mask.placements {
        let (bits, at) = (mask.shape_at(placement.shape).bits(), placement.position());
        let Some(seen) = Rect::from_xywh(at.x, at.y, bits.size.width, bits.size.height).intersection(area) else {
            continue;
        };
        for y in seen.top..seen.bottom {
            for x in (seen.left & !63..seen.right).step_by(64) {
                let place = (y - area.top) as usize * stride(area.width()) + x as usize / 64;
                let mut carry = window(bits.row(y - at.y), x - at.x);
                // Renderers count modulo 256.
                for plane in 0..8 {
                    if carry == 0 {
                        break;
                    }
                    planes.resize_with(planes.len().max(plane + 1), || Block::blank(area.size()));
                    let word = &mut planes[plane].words[place];
                    (*word, carry) = (*word ^ carry, *word & carry);
                }
            }
        }
    }
    planes
}
