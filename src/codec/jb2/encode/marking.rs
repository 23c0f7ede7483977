//! A page as a list of marks, and how a bitmap is cut into one.

use super::account::Account;
use super::block::{Block, Mark};
use super::components::Components;
use super::grouping;
use crate::error::Result;
use crate::geometry::Size;

/// So many specks close together are noise or a fine halftone, and too many to code one by one.
const CROWD: u32 = 200;
/// What the plan holds for each place where a mark is drawn: its order, its pairs and its blit.
pub(super) const PLACE_BYTES: u64 = 192;

/// What the encoder may do with a page's marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freedom {
    /// Anything that draws the same pixels.
    Any,
    /// Each mark stays one blit, to be given a colour afterwards.
    Reorder,
    /// The blits have colours already, and their order and left edges decide how those mix.
    None,
}

pub(super) struct MarkedPage {
    pub(super) size: Size,
    /// Of the format, as the page's `INFO` chunk states it.
    pub(super) version: u16,
    pub(super) marks: Vec<Mark>,
    pub(super) freedom: Freedom,
}

/// What the plan holds for a distinct shape: its measures, its look-alikes, and its pixels as they are
/// found, averaged or sketched, and written.
pub(super) fn shape_bytes(size: Size) -> u64 {
    448 + 4 * Block::bytes(size)
}

/// Cuts a page into marks, and pays for all that the plan will make of them.
pub(super) fn marks_of(page: &Block, colored: bool, account: &Account) -> Result<Vec<Mark>> {
    let _loan = account.borrow(Components::most_bytes(page))?;
    let mut components = Components::of(page, account)?;
    if !colored {
        grouping::join_pictures(&mut components, page.size, CROWD);
        grouping::join_letters(&mut components, page.size, account)?;
    }
    account.poll()?;
    grouping::join_sprawl(&mut components, page.size.area() * if colored { 16 } else { 2 });
    account.keep(components.islands.iter().map(|island| PLACE_BYTES + shape_bytes(island.bounds.size())).sum())?;
    Ok(components.into_marks())
}
