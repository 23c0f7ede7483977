//! Coding decoded masks anew, so that they render as before at every size.
//!
//! The same picture is not enough for that. A reduced view counts overlapping ink twice and ink
//! just off the page once, and a palette mixes colours by the order and the left edges of blits.

use std::sync::Arc;

use super::block::{Block, Mark};
use super::plan::{Freedom, Page, Plan};
use super::{Batch, marks_of, tune, write};
use crate::codec::jb2::mask::{Dictionary, Mask, Placement};
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::limits::{Budget, Limits};
use crate::parallel;

/// No reduced view sees further beyond the page.
const OVERHANG: i32 = 16;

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
    let pages = parallel::map(originals.to_vec(), Original::to_page);
    let batch = write::batch(&Plan::new(pages, false)?, false, |_, _| Vec::new())?;
    let dictionary = batch.dictionary.as_ref().and_then(|data| Dictionary::decode(data, limits).ok()).map(Arc::new);
    let verdicts = parallel::map(originals.iter().zip(&batch.pages).collect(), |(original, page)| {
        let decoded =
            Mask::decode_within(&page.data, dictionary.clone(), original.version, &mut Budget::new(limits, None));
        decoded.is_ok_and(|mask| original.renders_like(&mask))
    });
    Ok((batch, verdicts))
}

impl Original<'_> {
    fn to_page(self) -> Page {
        let (size, version) = (self.mask.size, self.version);
        if self.colored {
            return Page { size, version, marks: marks(self.mask), freedom: Freedom::None };
        }
        let marks = visible_marks(self.mask);
        let redrawn = flatten(self.mask, &marks).filter(|_| 0.0 > 0.).map(|page| marks_of(&page, false));
        Page { size, version, marks: redrawn.unwrap_or(marks), freedom: Freedom::Any }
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
        let [mut before, mut after] = [old, new].map(visible_marks);
        for marks in [&mut before, &mut after] {
            marks.sort_unstable_by(|a, b| (a.at.y, a.at.x, &a.block.words).cmp(&(b.at.y, b.at.x, &b.block.words)));
        }
        before == after || flatten(old, &before).is_some_and(|page| Some(page) == flatten(new, &after))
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

fn visible_marks(mask: &Mask) -> Vec<Mark> {
    let seen = Rect::from_edges(0, -OVERHANG, mask.size.width as i32 + OVERHANG, mask.size.height as i32);
    marks(mask).into_iter().filter(|mark| mark.bounds().intersection(seen).is_some()).collect()
}

/// The picture, unless some ink overlaps or overhangs.
fn flatten(mask: &Mask, marks: &[Mark]) -> Option<Block> {
    let whole = Rect::from(mask.size);
    if marks.iter().any(|mark| mark.bounds().union(whole) != whole) {
        return None;
    }
    let mut page = Block::blank(mask.size);
    marks.iter().for_each(|mark| page.add(&mark.block, mark.at));
    (marks.iter().map(|mark| u64::from(mark.block.ink())).sum::<u64>() == u64::from(page.ink())).then_some(page)
}
