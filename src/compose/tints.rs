//! Colouring a mask from a palette.
//!
//! This adds rather than paints: the mask darkens the background, and then each batch of shapes
//! adds its colour, as far as it alone covers the cell.

use std::borrow::Cow;

use fearless_simd::{Simd, dispatch};

use super::batches::{Member, form_batches};
use super::coverage::pixels_of;
use super::foreground::{Inker, opacities};
use super::gamma::Gamma;
use super::stencil::{BAND_ROWS, OVERHANG, Placed, bounds};
use super::{Stencil, Stream};
use crate::codec::jb2::Mask;
use crate::format::palette::Palette;
use crate::geometry::{Rect, Size};

/// A palette with an index for each placement of a mask.
pub(crate) struct Coloring {
    pub(crate) palette: Palette,
    batches: Vec<u32>,
    /// The lower left corners of the placements that start close to the top or the right edge.
    borderline: Vec<(i32, i32)>,
}

impl Coloring {
    pub(crate) fn new(mask: &Mask, palette: Palette) -> Self {
        let is_near = |position: i32, edge: u32| position.abs_diff(edge as i32) <= OVERHANG as u32;
        let Size { width, height } = mask.size();
        let borderline = corners(mask).filter(|&(x, y)| is_near(x, width) || is_near(y, height)).collect();
        Self { batches: batches(mask, &palette, mask.size()), palette, borderline }
    }

    pub(crate) fn memory(&self) -> usize {
        let Palette { colors, indices } = &self.palette;
        size_of_val(&**colors) + size_of_val(&**indices) + size_of_val(&*self.batches) + size_of_val(&*self.borderline)
    }

    /// Each placement's batch. Only those that start within `reach`, the pixels that the whole
    /// picture's cells cover, take part, and that differs a little from one subsample to another.
    pub(super) fn batches_within(&self, mask: &Mask, reach: Size) -> Cow<'_, [u32]> {
        if self.borderline.iter().all(|&corner| takes_part(corner, reach) == takes_part(corner, mask.size())) {
            return Cow::Borrowed(&self.batches);
        }
        Cow::Owned(batches(mask, &self.palette, reach))
    }
}

/// The lower left corner of each placement, measured from that of the page.
fn corners(mask: &Mask) -> impl Iterator<Item = (i32, i32)> {
    mask.placements()
        .iter()
        .map(|placement| (placement.left, mask.size().height as i32 - bounds(mask, placement).bottom))
}

fn takes_part((x, y): (i32, i32), reach: Size) -> bool {
    x <= reach.width as i32 && y <= reach.height as i32
}

fn batches(mask: &Mask, palette: &Palette, reach: Size) -> Vec<u32> {
    let all = (0..).zip(corners(mask)).zip(&palette.indices);
    let members = all.filter(|&((_, corner), _)| takes_part(corner, reach));
    let members: Vec<_> = members.map(|((index, (left, _)), &color)| Member { index, left, color }).collect();
    let mut batches = vec![0; palette.indices.len()];
    form_batches(&members, |index, batch| batches[index as usize] = batch);
    batches
}

/// The colour that the batches add to each cell, worked out a band of rows at a time.
pub(super) struct Tints<'a> {
    stencil: &'a Stencil,
    palette: &'a Palette,
    batches: &'a [u32],
    gamma: &'a Gamma,
    subsample: u32,
    region: Rect,
    /// The cells that `sums` holds.
    band: Rect,
    sums: Vec<[u8; 3]>,
    is_tinted: bool,
    /// The coverage by the batch in hand, and where it is not 0.
    counts: Vec<u8>,
    touched: Vec<u32>,
    opacities: [i32; 256],
}

impl<'a> Tints<'a> {
    pub(super) fn new(
        stencil: &'a Stencil,
        (palette, batches): (&'a Palette, &'a [u32]),
        gamma: &'a Gamma,
        subsample: u32,
        region: Rect,
    ) -> Self {
        let cells = region.width() as usize * (BAND_ROWS as u32).div_ceil(subsample) as usize;
        let band = Rect { bottom: region.top, ..region };
        let (sums, counts, opacities) = (vec![[0; 3]; cells], vec![0; cells], opacities(subsample));
        let (is_tinted, touched) = (false, Vec::new());
        Self { stencil, palette, batches, gamma, subsample, region, band, sums, is_tinted, counts, touched, opacities }
    }

    /// Paints the RGB rows of `background`.
    pub(super) fn paint(mut self, background: Stream<'a>, mut inker: Inker<'a>) -> Stream<'a> {
        let (black, mut y) = (background.new_row(), self.region.top);
        background.then(move |row| {
            if y == self.band.bottom {
                dispatch!(crate::simd::level(), simd => self.tint_next_band(simd));
            }
            let sums = &self.sums.as_flattened()[(y - self.band.top) as usize * row.len()..][..row.len()];
            y += 1;
            inker.paint(&black, row);
            if self.is_tinted {
                dispatch!(crate::simd::level(), simd => add_saturating(simd, sums, row));
            }
        })
    }

    #[inline(always)]
    fn tint_next_band<S: Simd>(&mut self, _: S) {
        let (top, rows) = (self.band.bottom, (BAND_ROWS as u32).div_ceil(self.subsample) as i32);
        self.band = Rect { top, bottom: (top + rows).min(self.region.bottom), ..self.region };
        if self.is_tinted {
            self.sums.as_flattened_mut().fill(0);
        }
        let area = pixels_of(self.stencil, self.subsample, self.band);
        let (palette, batches) = (self.palette, self.batches);
        let color_of = |placed: &Placed<'_>| palette.colors[usize::from(palette.indices[placed.index as usize])];
        let batch_of = |placed: &Placed<'_>| batches[placed.index as usize];
        let mut colored: Vec<_> = self.stencil.meeting(area).filter(|placed| color_of(placed) != [0; 3]).collect();
        colored.sort_unstable_by_key(batch_of);
        self.is_tinted = !colored.is_empty();
        for batch in colored.chunk_by(|a, b| batch_of(a) == batch_of(b)) {
            for placed in batch {
                self.count(placed, area);
            }
            self.add_batch(self.gamma.correct_color(color_of(&batch[0])));
        }
    }

    #[inline(always)]
    fn count(&mut self, placed: &Placed<'_>, area: Rect) {
        let side = self.subsample as i32;
        let from = |x: i32| u64::MAX.unbounded_shr(x.max(0) as u32);
        for (left, top, words) in placed.strips() {
            let left = left - area.left;
            let visible = from(-left) & !from(area.width() as i32 - left);
            for (y, word) in (top - area.top..).zip(words) {
                let (row, mut word) = (y / side * self.region.width() as i32, word & visible);
                while word != 0 {
                    let cell = (left + word.leading_zeros() as i32) / side;
                    let beyond = word & from((cell + 1) * side - left);
                    let count = &mut self.counts[(row + cell) as usize];
                    if *count == 0 {
                        self.touched.push((row + cell) as u32);
                    }
                    *count = count.wrapping_add((word ^ beyond).count_ones() as u8);
                    word = beyond;
                }
            }
        }
    }

    #[inline(always)]
    fn add_batch(&mut self, color: [u8; 3]) {
        let full = (self.subsample * self.subsample) as u8;
        for cell in self.touched.drain(..) {
            let opacity = self.opacities[usize::from(std::mem::take(&mut self.counts[cell as usize]).min(full))];
            for (sum, color) in self.sums[cell as usize].iter_mut().zip(color) {
                *sum = sum.saturating_add(((i32::from(color) * opacity) >> 16) as u8);
            }
        }
    }
}

#[inline(always)]
fn add_saturating<S: Simd>(_: S, sums: &[u8], row: &mut [u8]) {
    row.iter_mut().zip(sums).for_each(|(sample, &sum)| *sample = sample.saturating_add(sum));
}
