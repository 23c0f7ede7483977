//! Hidden pixels: what to put in their place, and how little the coefficients under them matter.

use super::analysis::SubbandRow;
use super::coefficients::Coefficients;
use crate::codec::iw44::layout::{Grid, Phase, Subband};
use crate::raster::Bitmap;

/// The visibility of a coefficient that touches no hidden pixel.
pub(super) const FULLY_VISIBLE: f32 = u8::MAX as f32;

/// Where less than this share is visible, a fill leans on the next coarser scale.
const TRUSTED_SHARE: f32 = 0.03;

/// A plane of values, bottom row first.
struct Level {
    width: usize,
    values: Vec<f32>,
}

pub(super) struct Mask {
    /// At each scale down to one sample, the share of each sample's surroundings that is visible.
    pyramid: Vec<Level>,
    /// The share of each coefficient's energy that falls on visible pixels, about. Never 0 unless none does.
    pub(super) visibility: Coefficients<u8>,
}

impl Mask {
    pub(super) fn new(hidden: &Bitmap) -> Self {
        let (width, mut values) = (hidden.width() as usize, Vec::with_capacity(hidden.size().area() as usize));
        for row in hidden.as_image().rows().rev() {
            values.extend((0..width).map(|x| f32::from(!row[x / 8] << (x % 8) >> 7)));
        }
        let mut pyramid = vec![Level { width, values }];
        let mut visibility = Coefficients::new(Grid::of(hidden.size()));
        for level in 0.. {
            let scale = 1 << level;
            if scale > Subband::COARSEST_SCALE && pyramid[level].values.len() == 1 {
                break;
            }
            let coarser = pyramid[level].halved(|y, blurred| note_visibility(&mut visibility, scale, y, blurred));
            pyramid.push(coarser);
        }
        Self { pyramid, visibility }
    }

    /// 1 for each visible pixel and 0 for each hidden one.
    pub(super) fn visible(&self) -> &[f32] {
        &self.pyramid[0].values
    }

    /// Replaces the hidden samples with a smooth continuation of the visible ones.
    pub(super) fn fill(&self, samples: &mut Vec<f32>) {
        samples.iter_mut().zip(self.visible()).for_each(|(sample, visible)| *sample *= visible);
        let mut layer = Level { width: self.pyramid[0].width, values: std::mem::take(samples) };
        fill_layer(&mut layer, &self.pyramid);
        *samples = layer.values;
    }
}

fn note_visibility(visibility: &mut Coefficients<u8>, scale: usize, y: usize, shares: &[f32]) {
    let phases = [[Phase::Even, Phase::OddColumns], [Phase::OddRows, Phase::OddBoth]][y % 2];
    for (parity, phase) in phases.into_iter().enumerate() {
        if scale == Subband::COARSEST_SCALE || scale < Subband::COARSEST_SCALE && phase != Phase::Even {
            let mut values: Vec<f32> = shares.iter().skip(parity).step_by(2).copied().collect();
            let row = SubbandRow { scale, phase, row: y / 2, values: &mut values };
            visibility.store_row(&row, |share| (share * FULLY_VISIBLE + 0.99) as u8);
        }
    }
}

/// Turns sums over the visible pixels into means, taking from the coarser scale where few are visible.
fn fill_layer(sums: &mut Level, pyramid: &[Level]) {
    let shares = &pyramid[0].values;
    if pyramid.len() == 1 {
        sums.values[0] /= shares[0].max(f32::MIN_POSITIVE);
        return;
    }
    let mut coarser = sums.halved(|_, _| {});
    fill_layer(&mut coarser, &pyramid[1..]);
    let (mut between, mut smooth) = (vec![0.0; coarser.width + 1], vec![[0.0; 2]; coarser.width]);
    let rows = sums.values.chunks_exact_mut(sums.width).zip(shares.chunks_exact(sums.width));
    for (y, (sums, shares)) in rows.enumerate() {
        for ((between, below), above) in between.iter_mut().zip(coarser.row(y / 2)).zip(coarser.row(y.div_ceil(2))) {
            *between = 0.5 * (below + above);
        }
        between[coarser.width] = between[coarser.width - 1];
        for ((smooth, left), right) in smooth.iter_mut().zip(&between).zip(&between[1..]) {
            *smooth = [*left, 0.5 * (left + right)];
        }
        for ((sum, share), smooth) in sums.iter_mut().zip(shares).zip(smooth.as_flattened()) {
            *sum = smooth + (*sum - share * smooth) / share.max(TRUSTED_SHARE);
        }
    }
}

impl Level {
    fn height(&self) -> usize {
        self.values.len() / self.width
    }

    /// The top row stands for those above it.
    fn row(&self, y: usize) -> &[f32] {
        &self.values[y.min(self.height() - 1) * self.width..][..self.width]
    }

    /// Blurs the layer as a coefficient's energy is spread, and keeps the even rows and columns.
    fn halved(&self, mut on_blurred_row: impl FnMut(usize, &[f32])) -> Self {
        let blur =
            |((out, before), (at, after)): ((&mut f32, &f32), (&f32, &f32))| *out = 0.6 * at + 0.2 * (before + after);
        let width = self.width.div_ceil(2);
        let mut values = Vec::with_capacity(width * self.height().div_ceil(2));
        let (mut padded, mut blurred) = (vec![0.0; self.width + 2], vec![0.0; self.width]);
        for y in 0..self.height() {
            let (below, at, above) = (self.row(y.saturating_sub(1)), self.row(y), self.row(y + 1));
            padded[1..].iter_mut().zip(below).zip(at.iter().zip(above)).for_each(blur);
            (padded[0], padded[self.width + 1]) = (padded[1], padded[self.width]);
            blurred.iter_mut().zip(&padded).zip(padded[1..].iter().zip(&padded[2..])).for_each(blur);
            on_blurred_row(y, &blurred);
            if y % 2 == 0 {
                values.extend(blurred.iter().step_by(2));
            }
        }
        Self { width, values }
    }
}
