//! Colouring a mask from a palette.
//!
//! This adds rather than paints: the mask darkens the background, and then each batch of shapes
//! adds its colour, as far as it alone covers the cell.

use fearless_simd::{Simd, dispatch};

use super::coverage::pixels_of;
use super::foreground::Inker;
use super::gamma::Gamma;
use super::stencil::{BAND_ROWS, Placed};
use super::tally::Tally;
use super::{Stencil, Stream};
use crate::format::palette::Palette;
use crate::geometry::Rect;

/// A mask with a colour and a batch for each placement.
#[derive(Clone, Copy)]
pub(super) struct Tinted<'a> {
    pub(super) stencil: &'a Stencil,
    pub(super) palette: &'a Palette,
    pub(super) batches: &'a [u32],
    pub(super) gamma: &'a Gamma,
}

/// The colour that the batches add to each cell of a band of rows.
struct Tints {
    subsample: u32,
    /// The cells that `sums` holds.
    band: Rect,
    stride: usize,
    sums: Vec<[u8; 3]>,
    /// Whether any sum is not 0. Black shapes add nothing, and most are black.
    is_tinted: bool,
    tally: Tally,
}

impl<'a> Tinted<'a> {
    /// Paints the RGB rows of `background`, which are a `region` of the page at `subsample`.
    pub(super) fn paint(self, background: Stream<'a>, subsample: u32, region: Rect) -> Stream<'a> {
        let (band_rows, stride) =
            ((BAND_ROWS as u32).div_ceil(subsample), region.width().next_multiple_of(64) as usize);
        let (cells, band) = (stride * band_rows as usize, Rect { bottom: region.top, ..region });
        let (sums, tally) = (vec![[0; 3]; cells], Tally::new(subsample, cells));
        let mut tints = Tints { subsample, band, stride, sums, is_tinted: false, tally };
        let mut inker = Inker::new(self.stencil, subsample, region);
        let (black, mut y) = (background.new_row(), region.top);
        background.then(move |row| {
            if y == tints.band.bottom {
                tints.band = Rect { top: y, bottom: (y + band_rows as i32).min(region.bottom), ..region };
                dispatch!(crate::simd::level(), simd => tints.work_out(simd, self));
            }
            inker.paint(|| &black, row);
            if tints.is_tinted {
                let sums = tints.sums[(y - tints.band.top) as usize * stride..].as_flattened();
                dispatch!(crate::simd::level(), simd => add_saturating(simd, sums, row));
            }
            y += 1;
        })
    }

    fn color_of(&self, placed: &Placed<'_>) -> [u8; 3] {
        self.palette.colors[usize::from(self.palette.indices[placed.index as usize])]
    }

    fn batch_of(&self, placed: &Placed<'_>) -> u32 {
        self.batches[placed.index as usize]
    }

    /// The shapes in `area` that are not black, by batch.
    fn colored(&self, area: Rect) -> Vec<Placed<'a>> {
        let mut colored = Vec::new();
        self.stencil
            .for_each_meeting(area, |placed| colored.extend((self.color_of(&placed) != [0; 3]).then_some(placed)));
        colored.sort_unstable_by_key(|placed| self.batch_of(placed));
        colored
    }
}

impl Tints {
    #[inline(always)]
    fn work_out<S: Simd>(&mut self, simd: S, mask: Tinted<'_>) {
        if self.is_tinted {
            self.sums.as_flattened_mut().fill(0);
        }
        let area = pixels_of(mask.stencil, self.subsample, self.band);
        let colored = mask.colored(area);
        self.is_tinted = !colored.is_empty();
        for batch in colored.chunk_by(|a, b| mask.batch_of(a) == mask.batch_of(b)) {
            for placed in batch {
                self.tally.count(placed, area, self.stride);
            }
            self.tally.drain(simd, mask.gamma.correct_color(mask.color_of(&batch[0])), &mut self.sums);
        }
    }
}

#[inline(always)]
fn add_saturating<S: Simd>(_: S, sums: &[u8], row: &mut [u8]) {
    row.iter_mut().zip(sums).for_each(|(sample, &sum)| *sample = sample.saturating_add(sum));
}
