//! A block's coefficients as bit planes, without those that cost more than they show.

use super::BLOCK;
use super::subband::Coefficient;

/// In steps. The least magnitude that a decoder can give is 1.5, so not far below this, zero is nearer.
pub(super) const LEAST_MAGNITUDE: f32 = 0.9;
/// The squared error, in steps, that one bit must remove.
pub(super) const WORTH_OF_A_BIT: f32 = 0.12;
/// About what a small coefficient costs beside another, and alone.
const BITS_IN_COMPANY: f32 = 4.0;
const BITS_ALONE: f32 = 10.0;

/// One bit for each coefficient of a block, with the leftmost of a row in the lowest.
pub(super) type Rows = [u64; BLOCK];

pub(super) struct Quantized {
    /// The least significant first. The last is not empty.
    pub(super) planes: Vec<Rows>,
    pub(super) negative: Rows,
    /// The magnitude in steps and the weight of each coefficient that is not zero.
    exact: Vec<[(f32, f32); BLOCK]>,
}

impl Quantized {
    /// `None` if all are zero.
    pub(super) fn new(coefficients: &[Coefficient], step: f32) -> Option<Self> {
        let per_step = 1.0 / step;
        let is_worth = |coefficient: &Coefficient, bits: f32| {
            let magnitude = coefficient.value.abs() * per_step;
            let gain = square(magnitude) - square(magnitude - decoded(magnitude, 0));
            magnitude >= LEAST_MAGNITUDE && coefficient.weight() * gain > WORTH_OF_A_BIT * bits
        };
        let mut kept: Vec<_> = coefficients.iter().filter(|it| is_worth(it, BITS_IN_COMPANY)).collect();
        // With an empty row above and below.
        let mut rows = [0u64; BLOCK + 2];
        kept.iter().for_each(|it| rows[usize::from(it.y) + 1] |= 1 << it.x);
        kept.retain(|it| {
            let [above, level, below] = [0, 1, 2].map(|down| rows[usize::from(it.y) + down]);
            let all = above | level | below;
            (all << 1 | above | below | all >> 1) >> it.x & 1 != 0 || is_worth(it, BITS_ALONE)
        });

        let exact = vec![[(0.0, 0.0); BLOCK]; usize::from(kept.last()?.y) + 1];
        let mut block = Self { planes: Vec::new(), negative: [0; BLOCK], exact };
        for coefficient in kept {
            let (x, y) = (usize::from(coefficient.x), usize::from(coefficient.y));
            let magnitude = coefficient.value.abs() * per_step;
            let bits = index(magnitude);
            for plane in 0..=bits.ilog2() as usize {
                if plane == block.planes.len() {
                    block.planes.push([0; BLOCK]);
                }
                block.planes[plane][y] |= u64::from(bits >> plane & 1) << x;
            }
            block.negative[y] |= u64::from(coefficient.value < 0.0) << x;
            block.exact[y][x] = (magnitude, coefficient.weight());
        }
        Some(block)
    }

    /// How much the visible squared error falls when the decoder learns that bit of a coefficient.
    #[inline]
    pub(super) fn gain(&self, x: usize, y: usize, plane: usize) -> f32 {
        let (magnitude, weight) = self.exact[y][x];
        weight * (square(magnitude - decoded(magnitude, plane + 1)) - square(magnitude - decoded(magnitude, plane)))
    }
}

fn index(magnitude: f32) -> u32 {
    (magnitude as u32).max(1)
}

/// The middle of what a magnitude may be, given its bits from `plane` up.
fn decoded(magnitude: f32, plane: usize) -> f32 {
    match index(magnitude) >> plane {
        0 => 0.0,
        known => ((2 * known + 1) << plane) as f32 / 2.0,
    }
}

fn square(value: f32) -> f32 {
    value * value
}
