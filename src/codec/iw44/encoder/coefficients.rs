//! A value for every coefficient of a component, in the order in which slices visit them.

use super::analysis::SubbandRow;
use crate::codec::iw44::layout::{BANDS, Grid, Subband, buckets_in};

pub(super) struct Coefficients<T> {
    grid: Grid,
    /// By block, then bucket.
    pub(super) bands: [Vec<[T; 16]>; BANDS],
}

impl<T: Copy + Default> Coefficients<T> {
    pub(super) fn new(grid: Grid) -> Self {
        Self { grid, bands: std::array::from_fn(|band| vec![[T::default(); 16]; grid.blocks() * buckets_in(band)]) }
    }
}

impl<T> Coefficients<T> {
    /// Has `merge` combine each value of the row with its coefficient's.
    #[inline(always)]
    pub(super) fn merge_row(&mut self, row: &SubbandRow<'_>, merge: impl Fn(&mut T, f32)) {
        let subband = Subband::new(row.scale, row.phase);
        let (side, per_block) = (subband.side, 16 * buckets_in(subband.band));
        let indices: [u8; 16] = std::array::from_fn(|column| subband.index(column % side, row.row % side));
        let band = &mut self.bands[subband.band].as_flattened_mut()[row.row / side * self.grid.columns * per_block..];
        for (block, values) in band.chunks_exact_mut(per_block).zip(row.values.chunks(side)) {
            for (&index, &value) in indices.iter().zip(values) {
                merge(&mut block[usize::from(index)], value);
            }
        }
    }
}
