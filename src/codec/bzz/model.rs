//! How a sorted block becomes ZP decisions, written once for both directions.

use std::ops::Range;

use super::ranking::Ranking;
use crate::entropy::zp::{Coder, Estimate};

/// The contexts, which carry on from block to block.
#[derive(Clone, Debug)]
pub(super) struct Model {
    /// Whether the rank is 0, and whether it is 1, given the previous rank capped at 2.
    small: [[Estimate; 3]; 2],
    /// For each power of two `n` from 2 to 128: at `n`, whether the rank is below `2n`, and after
    /// it the tree of the rank's lower bits.
    large: [Estimate; 256],
}

/// The Burrows-Wheeler transform of a block. The byte at `marker` is 0 and stands for the end of the data.
#[derive(Clone, Debug, Default)]
pub(super) struct SortedBlock {
    pub(super) bytes: Vec<u8>,
    pub(super) marker: usize,
}

/// What starts afresh in every block.
#[derive(Clone, Debug)]
pub(super) struct BlockState {
    ranking: Ranking,
    previous: usize,
}

/// Codes a block's size, which counts its marker. A size of 0 ends the stream.
pub(super) fn code_size(coder: &mut impl Coder, size: usize) -> usize {
    (0..24).rev().fold(0, |value, bit| value << 1 | usize::from(coder.code_plain(size >> bit & 1 != 0)))
}

impl BlockState {
    /// Codes how slowly the ranking forgets, from 0 to 2.
    pub(super) fn code(coder: &mut impl Coder, slowness: u32) -> Self {
        let slowness = if coder.code_plain(slowness > 0) { 1 + u32::from(coder.code_plain(slowness > 1)) } else { 0 };
        Self { ranking: Ranking::new(slowness), previous: 2 }
    }
}

const MARKER_RANK: usize = 256;
/// The split of a context whose unlikely symbol comes about once in 200 decisions.
const RARE: u32 = 0x100;

impl Model {
    pub(super) fn new() -> Self {
        Self { small: [[Estimate::INITIAL; 3]; 2], large: [Estimate::INITIAL; 256] }
    }

    /// Codes one stretch of `block`. A reader fills in the bytes, and the marker if it meets one.
    pub(super) fn code<C: Coder>(
        &mut self,
        coder: &mut C,
        state: &mut BlockState,
        block: &mut SortedBlock,
        stretch: Range<usize>,
    ) {
        let BlockState { mut ranking, mut previous } = state.clone();
        // In long runs a branch is well predicted, and cheaper than doing without.
        let expects_runs = self.small[0][0].likely() && self.small[0][0].split() < RARE;
        coder.hot(|coder| {
            for (position, byte) in stretch.clone().zip(&mut block.bytes[stretch]) {
                let rank = match C::WRITES {
                    true if position == block.marker => MARKER_RANK,
                    true => ranking.rank_of(*byte),
                    false => 0,
                };
                let repeats = match &mut self.small[0][previous] {
                    context if expects_runs => coder.code(context, rank == 0),
                    context => coder.code_unpredictable(context, rank == 0),
                };
                // Promoting in each arm, with the rank's range spelt out, lets the compiler specialise it.
                (*byte, previous) = if repeats {
                    (ranking.promote(0), 0)
                } else if coder.code_unpredictable(&mut self.small[1][previous], rank == 1) {
                    (ranking.promote(1), 1)
                } else if let Some(rank) = self.code_group(coder, 1, rank) {
                    (ranking.promote(2 | rank & 1), 2)
                } else if let Some(rank) = self.code_group(coder, 2, rank) {
                    (ranking.promote(4 | rank & 3), 2)
                } else if let Some(rank) = self.code_group(coder, 3, rank) {
                    (ranking.promote(8 | rank & 7), 2)
                } else if let Some(rank) = self.code_rare(coder, rank) {
                    (ranking.promote(rank), 2)
                } else {
                    block.marker = position;
                    (0, 2)
                };
            }
        });
        *state = BlockState { ranking, previous };
    }

    /// Codes a rank from 16 up. `None` is the marker.
    #[inline(always)]
    fn code_rare(&mut self, coder: &mut impl Coder, rank: usize) -> Option<usize> {
        // A closure might not be inlined, and the coder would then leave its registers.
        for bits in 4..8 {
            if let Some(rank) = self.code_group(coder, bits, rank) {
                return Some(rank);
            }
        }
        None
    }

    /// Codes whether the rank has `bits` bits below its top one and, if so, what they are.
    #[inline(always)]
    fn code_group(&mut self, coder: &mut impl Coder, bits: u32, rank: usize) -> Option<usize> {
        let first = 1 << bits;
        if !coder.code_unpredictable(&mut self.large[first], rank < 2 * first) {
            return None;
        }
        let mut node = 1;
        for bit in (0..bits).rev() {
            let context = &mut self.large[(first + node) % 256];
            node = 2 * node + usize::from(coder.code_unpredictable(context, rank >> bit & 1 != 0));
        }
        Some(node)
    }
}
