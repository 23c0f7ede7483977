//! Whole numbers as paths through trees of binary decisions.

use fearless_simd::dispatch;

use crate::entropy::zp::{Coder, Estimate};

/// The largest size, count or offset that a field can hold.
pub(super) const LARGEST: i32 = 262_142;

/// The kinds of number. Each learns in a tree of its own.
#[derive(Clone, Copy, Debug)]
pub(super) enum Field {
    RecordKind,
    PageSize,
    InheritedShapes,
    Match,
    Width,
    Height,
    WidthChange,
    HeightChange,
    Column,
    Row,
    SameLineColumn,
    SameLineRow,
    NewLineColumn,
    NewLineRow,
    CommentLength,
    CommentByte,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Numbers([NumberTree; Field::CommentByte as usize + 1]);

#[derive(Clone, Debug, Default)]
struct NumberTree {
    sign: Estimate,
    /// For the negative numbers, then for the others.
    magnitudes: [Magnitudes; 2],
}

/// Magnitude `m` is in class `k` if `m + 1` has `k` bits after its leading one. The class is coded
/// in unary, and then those bits.
#[derive(Clone, Debug, Default)]
struct Magnitudes {
    classes: [Estimate; 32],
    /// Class `k` has a binary heap at `1 << k`. A flat layout needs no nodes for implied decisions.
    heaps: Vec<Estimate>,
}

impl Numbers {
    /// Codes a number in `low..=high`, which must not be empty.
    #[inline]
    pub(super) fn code<C: Coder>(&mut self, coder: &mut C, field: Field, low: i32, high: i32, value: i32) -> i32 {
        debug_assert!(low <= high && (!C::WRITES || (low..=high).contains(&value)));
        let tree = &mut self.0[field as usize];
        // No vectors are used, but the better instruction sets also shift and count bits faster.
        dispatch!(crate::simd::level(), _ => coder.hot(#[inline(always)] |coder| {
            let positive = low >= 0 || (high >= 0 && coder.code_unpredictable(&mut tree.sign, value >= 0));
            let (low, high, value) = if positive { (low, high, value) } else { (!high, !low, !value) };
            let [low, high, value] = [low, high, value].map(|bound| bound.max(0) as u32 + 1);
            let magnitude = (tree.magnitudes[usize::from(positive)].code(coder, low, high, value) - 1) as i32;
            if positive { magnitude } else { !magnitude }
        }))
    }

    /// Codes a signed distance or change of size.
    pub(super) fn offset(&mut self, coder: &mut impl Coder, field: Field, value: i32) -> i32 {
        self.code(coder, field, !LARGEST, LARGEST, value)
    }

    /// Codes a size or a count.
    pub(super) fn count(&mut self, coder: &mut impl Coder, field: Field, value: u32) -> u32 {
        self.code(coder, field, 0, LARGEST, value as i32) as u32
    }

    /// Forgets all that was learnt, and says how many contexts there were.
    pub(super) fn reset(&mut self) -> usize {
        let old = std::mem::take(self);
        old.0.iter().flat_map(|tree| &tree.magnitudes).map(|side| side.classes.len() + side.heaps.len()).sum()
    }
}

impl Magnitudes {
    /// The arguments and the result are magnitudes plus one.
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, low: u32, high: u32, value: u32) -> u32 {
        let mut class = low.ilog2();
        while class < high.ilog2() && coder.code(&mut self.classes[class as usize], value >> class > 1) {
            class += 1;
        }
        if self.heaps.len() < 2 << class {
            self.heaps.resize(2 << class, Estimate::INITIAL);
        }
        let heap = &mut self.heaps[1 << class..];
        let mut node = 1;
        for bit in (0..class).rev() {
            let threshold = (2 * node + 1) << bit;
            let reached =
                threshold <= low || (threshold <= high && coder.code(&mut heap[node as usize], value >= threshold));
            node = 2 * node + u32::from(reached);
        }
        node
    }
}
