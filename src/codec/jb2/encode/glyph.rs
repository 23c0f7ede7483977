//! A block with the measures by which its look-alikes are found and aligned.

use std::sync::Arc;

use fearless_simd::dispatch;

use super::block::{Block, for_each_run};
use crate::geometry::{Point, Size};

/// Larger shapes rarely repeat, and are slow to compare.
const LARGEST_MATCHED: u32 = 600;

/// The share of ink in each cell of a grid of 4 columns and 8 rows.
pub(super) type Signature = [u8; 32];

#[derive(Clone, Debug, Default)]
pub(super) struct Glyph {
    /// Without blank margins.
    pub(super) block: Arc<Block>,
    pub(super) ink: u32,
    /// The length of the outline.
    pub(super) outline: u32,
    centroid: [f32; 2],
    pub(super) signature: Signature,
}

impl Glyph {
    pub(super) fn new(block: impl Into<Arc<Block>>) -> Self {
        let mut glyph = Self { block: block.into(), ..Self::default() };
        if glyph.is_matchable() {
            dispatch!(crate::simd::level(), _simd => glyph.measure());
        }
        glyph
    }

    pub(super) fn is_matchable(&self) -> bool {
        Self::is_matchable_size(self.block.size)
    }

    pub(super) fn is_matchable_size(size: Size) -> bool {
        size.area() > 0 && size.width.max(size.height) <= LARGEST_MATCHED
    }

    #[inline(always)]
    fn measure(&mut self) {
        let (bits, size) = (self.block.bits(), self.block.size);
        let (mut cells, mut moments, mut stacked) = ([0; 32], [0; 2], 0);
        for y in 0..size.height {
            // In quarters of a pixel across and eighths down, cells have whole sides.
            let mut quarters = [0; 4];
            for_each_run(bits.row(y as i32), |run| {
                let length = run.end - run.start;
                (self.ink, self.outline) = (self.ink + length, self.outline + 2 + 2 * length);
                moments = [moments[0] + length * (run.start + run.end - 1), moments[1] + length * 2 * y];
                for (sum, column) in quarters.iter_mut().zip(0..) {
                    *sum += (4 * run.end)
                        .min((column + 1) * size.width)
                        .saturating_sub((4 * run.start).max(column * size.width));
                }
            });
            for row in 8 * y / size.height..=(8 * y + 7) / size.height {
                let eighths = (8 * y + 8).min((row + 1) * size.height) - (8 * y).max(row * size.height);
                cells[4 * row as usize..][..4].iter_mut().zip(quarters).for_each(|(cell, sum)| *cell += sum * eighths);
            }
            stacked +=
                bits.row(y as i32).iter().zip(bits.row(y as i32 - 1)).map(|(a, b)| (a & b).count_ones()).sum::<u32>();
        }
        self.outline -= 2 * stacked;
        self.centroid = moments.map(|moment| moment as f32 / (2 * self.ink.max(1)) as f32);
        self.signature = cells.map(|cell: u32| (cell as f32 * (255.0 / size.area() as f32)) as u8);
    }

    /// The point of `base` under our top left pixel when the centres of mass coincide.
    pub(super) fn balance_on(&self, base: &Self) -> [f32; 2] {
        [base.centroid[0] - self.centroid[0], base.centroid[1] - self.centroid[1]]
    }

    /// The pixels that differ when our top left one lies on `origin` of `base`.
    pub(super) fn distance(&self, base: &Self, origin: Point) -> u32 {
        self.ink + base.ink - 2 * dispatch!(crate::simd::level(), _simd => self.block.shared_ink(&base.block, origin))
    }
}
