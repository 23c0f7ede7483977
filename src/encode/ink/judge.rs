//! Tells ink from stains, show-through and the details of pictures.
//!
//! Ink stands out from even paper. A dark spot in a photograph may stand out as much, but what lies
//! around it is as varied as it is deep. Single blobs are unreliable, so neighbours have a say.

use super::evidence::{Blob, Evidence};
use super::{quantile, words};
use crate::encode::pixels::Plane;
use crate::encode::pixels::Run;
use crate::geometry::Size;

/// The roughness that parts print from pictures.
const ROUGH: f32 = 0.12;

/// The blobs that are ink.
pub(super) fn judge<'a>(blobs: &[Blob<'a>], page: Size) -> Vec<Blob<'a>> {
    let (side, visible) = (neighborhood(blobs), visible(blobs, page));
    let roughness = Poll::take(&visible, page, side, |_, blob| [blob.contrast * blob.roughness, blob.contrast]);
    let looks_like_ink = |&(runs, blob): &Blob| {
        let [sum, weight] = roughness.around(runs);
        is_smooth_enough(&blob, sum / weight, runs.len() <= 3 * blob.stroke)
    };
    let likely: Vec<Blob> = visible.into_iter().filter(looks_like_ink).collect();

    // A few smooth blobs among many rough ones are still part of a picture, but a caption is not.
    let friends = Poll::take(&likely, page, 2 * side, |runs, blob| {
        let letter = if runs.len() > blob.stroke { 1.0 / runs.len() as f32 } else { 0.0 };
        [letter, blob.contrast * if blob.roughness > ROUGH { 3.0 } else { 2.0 }]
    });
    let foes = Poll::take(blobs, page, 2 * side, |_, blob| [if blob.roughness > ROUGH { blob.contrast } else { 0.0 }]);
    let has_company = |(runs, _): &Blob| {
        let ([letters, support], [opposition]) = (friends.around(runs), foes.around(runs));
        letters >= 5.0 || support > opposition
    };
    words::complete(likely.into_iter().filter(has_company).collect(), blobs, page)
}

/// The blobs that are about as strong as the page's main ink, and paler ones where they are as sharp
/// as it: the paper blurs what shows through.
pub(super) fn visible<'a>(blobs: &[Blob<'a>], page: Size) -> Vec<Blob<'a>> {
    let (strength, sharpness) = (usual(blobs, |blob| blob.strength), usual(blobs, |blob| blob.sharpness));
    let candidates = blobs.iter().filter(|(_, blob)| blob.strength >= 0.18 * strength);
    let (mut visible, pale): (Vec<Blob>, Vec<Blob>) = candidates.partition(|(_, blob)| blob.strength >= 0.6 * strength);
    let poll = Poll::take(&pale, page, neighborhood(blobs), |_, blob| [blob.sharpness, blob.roughness, 1.0]);
    visible.extend(pale.into_iter().filter(|(runs, _)| {
        let [sharp, uneven, count] = poll.around(runs);
        sharp / count >= 0.8 * sharpness && uneven / count < 0.9 * ROUGH
    }));
    visible
}

/// The side of the cells in which neighbours are polled.
fn neighborhood(blobs: &[Blob]) -> usize {
    blobs.first().map_or(0, |(_, blob)| 8 * blob.stroke).max(24)
}

/// A feature of the page's main ink.
fn usual(blobs: &[Blob], feature: fn(&Evidence) -> f32) -> f32 {
    let mut weights = [0; 101];
    for (runs, blob) in blobs.iter().filter(|(_, blob)| blob.roughness < ROUGH) {
        weights[((feature(blob) * 100.0) as usize).min(100)] += runs.len().min(64) as u64 * blob.contrast as u64;
    }
    quantile(weights, 0.5) as f32 / 100.0
}

/// `around` is the roughness of the blob's neighbourhood.
fn is_smooth_enough(blob: &Evidence, around: f32, is_small: bool) -> bool {
    // What lies around the sheet is no ink.
    if blob.is_solid && blob.touches_edge {
        return false;
    }
    // An accent has too little contrast of its own to be judged by it.
    let own = if is_small { blob.roughness.min(ROUGH) } else { blob.roughness };
    0.3 * own + 0.7 * around < ROUGH
}

/// Sums, for each cell of a grid, over the runs near it. The nearest count in full.
struct Poll<const N: usize> {
    side: usize,
    cells: Plane<[f32; N]>,
}

impl<const N: usize> Poll<N> {
    /// Each run of a blob casts the blob's `ballot`.
    fn take(blobs: &[Blob], page: Size, side: usize, ballot: impl Fn(&[Run], &Evidence) -> [f32; N]) -> Self {
        let grid = page.reduced(side as u32);
        let mut cells = Plane::filled(grid.width as usize, grid.height as usize, [0.0; N]);
        for (runs, blob) in blobs {
            let ballot = ballot(runs, blob);
            for (x, y) in runs.iter().map(|run| run.center()) {
                let cell = &mut cells[(x / side, y / side)];
                *cell = add(*cell, ballot);
            }
        }
        let spread = |cells: Plane<[f32; N]>| cells.filter(|a, b, c| add(add(a, b), c));
        Self { side, cells: spread(spread(cells)).map(|cell| cell.map(|sum| sum / 9.0)) }
    }

    /// The means over a blob.
    fn around(&self, runs: &[Run]) -> [f32; N] {
        let cells = runs.iter().map(|run| run.center()).map(|(x, y)| self.cells[(x / self.side, y / self.side)]);
        cells.fold([0.0; N], add).map(|sum| sum / runs.len() as f32)
    }
}

fn add<const N: usize>(a: [f32; N], b: [f32; N]) -> [f32; N] {
    std::array::from_fn(|at| a[at] + b[at])
}
