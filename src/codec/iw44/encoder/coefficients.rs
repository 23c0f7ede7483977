//! A value for every coefficient of a component, in the order in which slices visit them.

use fearless_simd::dispatch;

use super::analysis::SubbandRow;
use crate::codec::iw44::layout::{BANDS, Grid, Subband, buckets_in};

pub(super) struct Coefficients<T> {
    grid: Grid,
    /// By block, then bucket.
    pub(super) bands: [Vec<[T; 16]>; BANDS],
    /// Room for one row.
    converted: Vec<T>,
}

impl<T: Copy + Default> Coefficients<T> {
    pub(super) fn new(grid: Grid) -> Self {
        let bands = std::array::from_fn(|band| vec![[T::default(); 16]; grid.blocks() * buckets_in(band)]);
        Self { grid, bands, converted: Vec::new() }
    }

    /// Stores what `convert` makes of each value of the row.
    pub(super) fn store_row(&mut self, row: &SubbandRow<'_>, convert: impl Fn(f32) -> T) {
        let subband = Subband::new(row.scale, row.phase);
        let (side, per_block) = (subband.side, 16 * buckets_in(subband.band));
        let indices: [u8; 16] = std::array::from_fn(|column| subband.index(column % side, row.row % side));
        self.converted.resize(row.values.len(), T::default());
        dispatch!(crate::simd::level(), _ => {
            self.converted.iter_mut().zip(&*row.values).for_each(|(converted, &value)| *converted = convert(value));
        });
        let band = &mut self.bands[subband.band].as_flattened_mut()[row.row / side * self.grid.columns * per_block..];
        for (block, values) in band.chunks_exact_mut(per_block).zip(self.converted.chunks(side)) {
            indices.iter().zip(values).for_each(|(&index, &value)| block[usize::from(index)] = value);
        }
    }
}
