//! Coding some parts of a picture more finely than others.
//!
//! All blocks share the slices, so the picture has as many as its finest block needs. In the others
//! an error is worth fewer bits, and no coefficient is activated after the slice that would have been their last.

use super::precision::{DEEPEST, Precision};
use crate::codec::iw44::layout::{BLOCK_SIDE, Grid};
use crate::geometry::{Rect, Size};

/// What a squared error loses in worth with each step of depth: a quarter is left after ten.
const DECAY: f32 = 0.870_550_6;
/// The emphasis that the coarsest band has everywhere, since the eye sees blotches on even paper.
const COARSE_LEAD: u8 = 14;

/// How many steps deeper than the quality says each block of a picture is to be coded. Ten halve its errors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Emphasis(Vec<u8>);

/// How a block falls short of the finest.
#[derive(Clone, Copy)]
pub(super) struct Slack {
    /// What an error counts.
    pub(super) worth: f32,
    /// The last slices, in which it gains no coefficients.
    pub(super) idle_slices: usize,
}

impl Emphasis {
    /// Asks `depth` about the pixels of each block.
    pub(crate) fn new(size: Size, depth: impl Fn(Rect) -> u8) -> Self {
        let (grid, side) = (Grid::of(size), BLOCK_SIDE as u32);
        let block = |index: usize| {
            let (x, y) = (index % grid.columns * BLOCK_SIDE, index / grid.columns * BLOCK_SIDE);
            Rect::from_xywh(x as i32, y as i32, side, side).flipped(size.height).intersection(size.into())
        };
        Self((0..grid.blocks()).map(|index| block(index).map_or(0, &depth)).collect())
    }

    /// The precision of the finest block, if that of a plain one is `base`.
    pub(super) fn deepen(&self, base: Precision) -> Precision {
        base.at((base.depth + f32::from(self.most())).min(DEEPEST))
    }

    /// For each block, if the finest has this precision: in the coarsest band, and in the others.
    pub(super) fn slack(&self, finest: Precision, blocks: usize) -> [Vec<Slack>; 2] {
        let (most, mut worth) = (self.most(), 1.0);
        let by_shortfall: Vec<_> = (0..=most)
            .map(|steps| {
                let slices = finest.at(finest.depth - f32::from(steps)).slices;
                let slack =
                    Slack { worth, idle_slices: if steps == 0 { 0 } else { finest.slices.saturating_sub(slices) } };
                worth *= DECAY;
                slack
            })
            .collect();
        let slack = |block: usize, lead: u8| {
            by_shortfall[usize::from(self.0.get(block).map_or(0, |own| most - own).saturating_sub(lead))]
        };
        [COARSE_LEAD, 0].map(|lead| (0..blocks).map(|block| slack(block, lead)).collect())
    }

    fn most(&self) -> u8 {
        self.0.iter().copied().max().unwrap_or(0)
    }
}
