//! Coding a mask that the caller has cut up, as it must where inks of different colours touch.

use std::ops::Range;

use super::account::Account;
use super::batch::Encoded;
use super::block::{Block, Mark};
use super::encoder::{Encoder, seeds, unpack};
use super::marking::{Freedom, MarkedPage, PLACE_BYTES, shape_bytes};
use super::planning::plan;
use super::write;
use crate::codec::jb2::mask::CURRENT_VERSION;
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::limits::Budget;
use crate::raster::Bitmap;

/// The bounds of a part of a mask, and its runs by row and columns.
pub(crate) type Piece = (Rect, Vec<(u32, Range<u32>)>);

impl Encoder {
    /// Codes each piece of `mask` as one blit, without loss. A piece is its bounds, and its runs by row and columns.
    pub(crate) fn encode_pieces(
        &self,
        mask: &Bitmap,
        pieces: impl Iterator<Item = (Rect, impl Iterator<Item = (u32, Range<u32>)>)>,
        budget: &Budget,
    ) -> Result<Encoded> {
        let account = &Account::new(budget);
        let size = unpack(mask, account)?.size;
        let page = MarkedPage {
            size,
            version: CURRENT_VERSION,
            marks: marks_of_pieces(pieces, account)?,
            freedom: Freedom::Reorder,
        };
        let plan = plan(vec![page], self.fast, account)?;
        Ok(write::batch(&plan, self.fast, account, |_, coded| seeds(coded, mask))?.pages.swap_remove(0))
    }
}

pub(super) fn marks_of_pieces(
    pieces: impl Iterator<Item = (Rect, impl Iterator<Item = (u32, Range<u32>)>)>,
    account: &Account,
) -> Result<Vec<Mark>> {
    let marks = pieces.map(|(bounds, runs)| {
        account.keep(PLACE_BYTES + shape_bytes(bounds.size()))?;
        let (mut block, left, top) = (Block::blank(bounds.size()), bounds.left as u32, bounds.top as u32);
        runs.for_each(|(y, columns)| block.fill(y - top, columns.start - left..columns.end - left));
        Ok(Mark { block: block.into(), at: Point::new(bounds.left, bounds.top) })
    });
    marks.collect()
}
