//! Meeting the budget: a step that about does, and then cutting each block where its bytes gain least.

use super::passes::{CodedBlock, Cut};
use super::quantize::WORTH_OF_A_BIT;
use super::subband::{CodedSubband, Subband};
use super::{Goal, LEVELS};

/// Steps and magnitudes are told apart by the top bits of their floats: 16 classes to a doubling.
const CLASS_SHIFT: u32 = 19;
const CLASSES_PER_PLANE: usize = 16;
const CLASS_COUNT: usize = 1 << (31 - CLASS_SHIFT);
/// About what a coefficient of one step costs, with the zeros around it. Each doubling adds a bit and a half.
const BITS_PER_COEFFICIENT: f32 = 3.7;
/// About what it takes to announce a block in its packet.
const HEADER_BYTES: usize = 3;

/// The quantiser's step, for coefficients as `subband` scales them. The file holds it exactly.
#[derive(Clone, Copy)]
pub(super) struct Step {
    class: usize,
}

impl Step {
    /// The standard's G.
    pub(super) const GUARD_BITS: usize = 2;

    pub(super) fn size(self) -> f32 {
        f32::from_bits((self.class as u32) << CLASS_SHIFT)
    }

    /// The standard's exponent for the subbands of a level, which it derives from that of the coarsest (E-5).
    fn exponent(self, level: usize) -> usize {
        const FLOAT_BIAS: usize = 127;
        8 + level + 1 + FLOAT_BIAS - self.class / CLASSES_PER_PLANE
    }

    /// How many bit planes the decoder expects at that level.
    pub(super) fn planes(self, level: usize) -> usize {
        Self::GUARD_BITS + self.exponent(level) - 1
    }

    /// An exponent of 5 bits and a mantissa of 11.
    pub(super) fn to_field(self) -> u16 {
        (self.exponent(LEVELS - 1) << 11 | (self.class % CLASSES_PER_PLANE) << 7) as u16
    }
}

fn class(magnitude: f32) -> usize {
    (magnitude.to_bits() >> CLASS_SHIFT) as usize
}

/// The step, and the bytes to cut the blocks to.
pub(super) fn choose_step<'a>(subbands: impl Iterator<Item = &'a Subband>, goal: Goal) -> (Step, usize) {
    let mut counts = vec![0u32; CLASS_COUNT];
    for coefficient in subbands.flat_map(|subband| &subband.blocks).flatten() {
        counts[class(coefficient.value.abs() * coefficient.weight().sqrt())] += 1;
    }
    let (finest, coarsest) = (class(goal.finest_step), class(goal.coarsest_step));
    let (mut count, mut extra_bits) = (0.0, 0.0);
    for class in (finest..CLASS_COUNT).rev() {
        extra_bits += count * (1.5 / CLASSES_PER_PLANE as f32);
        count += counts[class] as f32;
        if BITS_PER_COEFFICIENT * count + extra_bits > 8.0 * goal.bytes as f32 {
            return (Step { class: class.min(coarsest) }, if class < coarsest { goal.bytes } else { usize::MAX });
        }
    }
    (Step { class: finest }, goal.bytes)
}

/// Drops the passes that gain least for their bytes until the rest fit, and any that are not worth theirs (J.14).
pub(super) fn truncate(subbands: &mut [CodedSubband], bytes: usize) {
    let mut blocks: Vec<_> = subbands.iter_mut().flat_map(|subband| &mut subband.blocks).collect();
    let mut stretches = Vec::new();
    for (index, block) in blocks.iter_mut().enumerate() {
        keep_convex_hull(block);
        let starts = [Cut::default()].into_iter().chain(block.cuts.iter().copied());
        stretches
            .extend(starts.zip(&block.cuts).map(|(start, &end)| (slope(start, end), index, cost(end) - cost(start))));
    }
    // The sort is stable, and a block's slopes fall, so its stretches stay in order.
    stretches.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut kept, mut spent) = (vec![0; blocks.len()], 0);
    for (slope, index, length) in stretches {
        // The stretch that straddles the budget is taken if most of it fits.
        if slope < 8.0 * WORTH_OF_A_BIT || spent + length / 2 > bytes {
            break;
        }
        spent += length;
        kept[index] += 1;
    }
    blocks.iter_mut().zip(kept).for_each(|(block, kept)| block.cuts.truncate(kept));
}

/// Leaves the cuts after which bytes gain less than before.
fn keep_convex_hull(block: &mut CodedBlock) {
    let mut hull = vec![Cut::default()];
    for &cut in &block.cuts {
        if cut.gain <= hull[hull.len() - 1].gain {
            continue;
        }
        while let [.., before, last] = hull[..]
            && slope(last, cut) >= slope(before, last)
        {
            hull.pop();
        }
        hull.push(cut);
    }
    block.cuts = hull.split_off(1);
}

fn cost(cut: Cut) -> usize {
    if cut.passes == 0 { 0 } else { HEADER_BYTES + cut.length }
}

fn slope(start: Cut, end: Cut) -> f32 {
    (end.gain - start.gain) / cost(end).saturating_sub(cost(start)) as f32
}
