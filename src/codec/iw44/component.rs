//! What is known so far of one of Y, Cb and Cr.

use fearless_simd::dispatch;

use super::band::Band;
use super::layout::{BANDS, Grid, Steps, buckets_in};
use super::slice::{Contexts, Plan, Slice};
use crate::entropy::zp::Coder;
use crate::error::{Error, Result};
use crate::limits::Budget;

#[derive(Clone)]
pub(super) struct Component {
    pub(super) grid: Grid,
    pub(super) bands: [Band; BANDS],
    pub(super) contexts: Contexts,
    /// The slices coded so far.
    pub(super) slices: usize,
}

impl Component {
    pub(super) fn new(grid: Grid, budget: &mut Budget) -> Result<Self> {
        budget.charge_bytes((grid.blocks() * BANDS * Band::BYTES_PER_BLOCK) as u64)?;
        let bands = std::array::from_fn(|band| Band::new(grid.blocks(), buckets_in(band)));
        Ok(Self { grid, bands, contexts: Contexts::default(), slices: 0 })
    }

    pub(super) fn memory(&self) -> usize {
        size_of::<Self>() + self.bands.iter().map(Band::memory).sum::<usize>()
    }

    /// Reads the next slice, or writes it as `plan` says.
    pub(super) fn code_slice(&mut self, coder: &mut impl Coder, plan: impl Plan, budget: &mut Budget) -> Result<()> {
        let (number, steps) = (self.slices % BANDS, Steps::of_slice(self.slices));
        self.slices += 1;
        if steps.live == 0 {
            return Ok(());
        }
        let (coarser, rest) = self.bands.split_at_mut(number);
        let parent = coarser.get(number.saturating_sub(3));
        let slice = Slice { number, steps, band: &mut rest[0], parent, contexts: &mut self.contexts, plan, work: 0 };
        match buckets_in(number) {
            1 => code_rows::<1>(slice, self.grid, coder, budget),
            4 => code_rows::<4>(slice, self.grid, coder, budget),
            _ => code_rows::<16>(slice, self.grid, coder, budget),
        }
    }
}

fn code_rows<const N: usize>(
    mut slice: Slice<'_, impl Plan>,
    grid: Grid,
    coder: &mut impl Coder,
    budget: &mut Budget,
) -> Result<()> {
    for first in (0..grid.blocks()).step_by(grid.columns) {
        let memory = slice.band.memory();
        // No vectors here: the dispatch is for the bit-counting instructions that come with them.
        dispatch!(crate::simd::level(), _ => slice.code_blocks::<N>(coder, first..first + grid.columns));
        // A row of blocks touches little over a megabyte, so its charge can wait until it is known.
        budget.charge_bytes((slice.band.memory() - memory) as u64)?;
        budget.charge_work((grid.columns + std::mem::take(&mut slice.work)) as u64)?;
        if coder.is_exhausted() {
            return Err(Error::damaged("the data is truncated"));
        }
    }
    Ok(())
}
