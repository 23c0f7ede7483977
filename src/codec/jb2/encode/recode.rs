//! Coding decoded masks anew, so that they render as before at every size.
//!
//! The same picture is not enough for that. A reduced view counts overlapping ink twice and ink
//! just off the page once, and a palette mixes colours by the order and the left edges of blits.

use std::sync::Arc;

use super::account::{Account, if_affordable};
use super::batch::Batch;
use super::block::{Block, Mark};
use super::marking::{Freedom, MarkedPage, PLACE_BYTES, marks_of, shape_bytes};
use super::planning::plan;
use super::write;
use crate::codec::jb2::mask::{Dictionary, Mask, OVERHANG, Placement};
use crate::codec::jb2::shape::{stride, window};
use crate::codec::jb2::stream::LARGEST_SHAPE;
use crate::error::{Result, tolerate};
use crate::geometry::{Point, Rect};
use crate::limits::Budget;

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
pub(crate) fn recode(originals: &[Original<'_>], budget: &Budget) -> Result<(Batch, Vec<bool>)> {
    let account = Account::new(budget);
    let mut batch = encode(account.map(originals.to_vec(), |original| original.as_drawn(&account))?, &account)?;
    // Another encoder's shapes may be better than the islands of the picture, or worse.
    if let Some(other) = if_affordable(encode_islands(originals, &Account::new(budget)))?.flatten() {
        batch = std::cmp::min_by_key(batch, other, Batch::bytes);
    }
    let dictionary = batch.dictionary.as_ref().and_then(|data| Dictionary::decode(data, &budget.limits).ok());
    let dictionary = dictionary.map(Arc::new);
    let verdicts = account.map(originals.iter().zip(&batch.pages).collect(), |(original, page)| {
        let decoded = Mask::decode_within(&page.data, dictionary.clone(), original.version, &mut account.budget());
        Ok(tolerate(decoded.and_then(|mask| original.renders_like(&mask, &account)))?.unwrap_or(false))
    })?;
    Ok((batch, verdicts))
}

fn encode(pages: Vec<MarkedPage>, account: &Account) -> Result<Batch> {
    write::batch(&plan(pages, false, account)?, false, account, |_, _| Vec::new())
}

/// Nothing if no page can be cut up afresh.
fn encode_islands(originals: &[Original<'_>], account: &Account) -> Result<Option<Batch>> {
    let redrawn = account.map(originals.to_vec(), |original| original.as_islands(account))?;
    if redrawn.iter().all(Option::is_none) {
        return Ok(None);
    }
    let pages = redrawn.into_iter().zip(originals);
    let pages = pages.map(|(page, original)| page.map_or_else(|| original.as_drawn(account), Ok));
    encode(pages.collect::<Result<_>>()?, account).map(Some)
}

impl Original<'_> {
    fn as_drawn(self, account: &Account) -> Result<MarkedPage> {
        account.keep(planning_bytes(self.mask))?;
        let (size, version, mut marks) = (self.mask.size, self.version, marks(self.mask));
        if self.colored {
            return Ok(MarkedPage { size, version, marks, freedom: Freedom::None });
        }
        marks.retain(|mark| mark.bounds().intersection(seen_area(self.mask)).is_some());
        Ok(MarkedPage { size, version, marks, freedom: Freedom::Any })
    }

    /// The page cut up afresh, unless the picture alone does not say how it renders.
    fn as_islands(self, account: &Account) -> Result<Option<MarkedPage>> {
        let Mask { size, .. } = *self.mask;
        if self.colored || size.width >= LARGEST_SHAPE.width || size.height > LARGEST_SHAPE.height {
            return Ok(None);
        }
        let Some(page) = self.picture(account)? else { return Ok(None) };
        let marks = marks_of(&page, false, account)?;
        Ok(Some(MarkedPage { size, version: self.version, marks, freedom: Freedom::Any }))
    }

    /// The page's pixels, if no ink overlaps or lies off it.
    fn picture(self, account: &Account) -> Result<Option<Block>> {
        let size = self.mask.size;
        let _loan = account.borrow(2 * Block::bytes(seen_area(self.mask).size()))?;
        let Ok([once]) = <[Block; 1]>::try_from(coverage(self.mask, &mut account.budget())?) else { return Ok(None) };
        let page = Block::cut(once.bits(), Rect::from_xywh(0, OVERHANG, size.width, size.height));
        Ok((page.ink() == once.ink()).then_some(page))
    }

    fn renders_like(self, new: &Mask, account: &Account) -> Result<bool> {
        let old = self.mask;
        if old.size != new.size {
            return Ok(false);
        }
        if self.colored {
            let edges = |mask: &Mask| {
                mask.placements
                    .iter()
                    .map(|placement| (placement.left, meets_page(mask, placement)))
                    .collect::<Vec<_>>()
            };
            return Ok(marks(old) == marks(new) && edges(old) == edges(new));
        }
        let _loan = account.borrow(2 * Block::bytes(seen_area(old).size()))?;
        let mut budget = account.budget();
        Ok(coverage(old, &mut budget)? == coverage(new, &mut budget)?)
    }
}

fn meets_page(mask: &Mask, placement: &Placement) -> bool {
    let size = mask.shape_at(placement.shape).size();
    placement.left <= mask.size.width as i32 && placement.top + size.height as i32 >= 0
}

/// What the plan will hold for the mask's blits and the shapes that they draw.
fn planning_bytes(mask: &Mask) -> u64 {
    let mut is_paid = vec![false; mask.shape_count()];
    let bytes = |placement: &Placement| {
        let is_copy = std::mem::replace(&mut is_paid[placement.shape()], true);
        PLACE_BYTES + if is_copy { 0 } else { shape_bytes(mask.shape_at(placement.shape).size()) }
    };
    mask.placements.iter().map(bytes).sum()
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
fn coverage(mask: &Mask, budget: &mut Budget) -> Result<Vec<Block>> {
    let (area, mut planes) = (seen_area(mask), Vec::<Block>::new());
    for placement in &mask.placements {
        let (bits, at) = (mask.shape_at(placement.shape).bits(), placement.position());
        let Some(seen) = Rect::from_xywh(at.x, at.y, bits.size.width, bits.size.height).intersection(area) else {
            continue;
        };
        for y in seen.top..seen.bottom {
            budget.poll()?;
            for x in (seen.left & !63..seen.right).step_by(64) {
                let place = (y - area.top) as usize * stride(area.width()) + x as usize / 64;
                let mut carry = window(bits.row(y - at.y), x - at.x);
                // Renderers count modulo 256.
                for plane in 0..8 {
                    if carry == 0 {
                        break;
                    }
                    if plane == planes.len() {
                        budget.charge_bytes(Block::bytes(area.size()))?;
                        planes.push(Block::blank(area.size()));
                    }
                    let word = &mut planes[plane].words[place];
                    (*word, carry) = (*word ^ carry, *word & carry);
                }
            }
        }
    }
    Ok(planes)
}
