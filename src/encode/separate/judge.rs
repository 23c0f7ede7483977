//! Tells ink from stains, show-through and the details of pictures.
//!
//! Ink stands out from even paper. A dark spot in a photograph may stand out as much, but what lies
//! around it is as varied as it is deep. Single blobs are unreliable, so neighbours have a say.

use super::blobs::Run;
use super::evidence::Evidence;
use super::median;
use super::plane::Plane;
use crate::geometry::Size;

/// The roughness that parts print, mostly below half of it, from pictures, mostly above one and a half.
const ROUGH: f32 = 0.1;

pub(super) type Blob<'a> = (&'a [Run], Evidence);

/// The blobs that are ink.
pub(super) fn judge<'a>(blobs: &[Blob<'a>], page: Size, stroke: usize) -> Vec<&'a [Run]> {
    let usual = UsualInk::of(blobs);
    let side = (8 * stroke).max(24);
    let visible = blobs.iter().filter(|(_, blob)| usual.is_matched_by(blob));
    let ballots =
        visible.flat_map(|(runs, blob)| runs.iter().map(|&run| (run, [blob.contrast * blob.roughness, blob.contrast])));
    let roughness = Poll::take(ballots, page, side);
    let looks_like_ink = |&(runs, blob): &Blob| {
        let [sum, weight] = roughness.around(runs);
        usual.is_matched_by(&blob) && is_smooth_enough(&blob, sum / weight, runs.len() <= 3 * stroke)
    };
    let verdicts: Vec<bool> = blobs.iter().map(looks_like_ink).collect();

    // A few smooth blobs among many rough ones are still part of a picture, but a caption is not.
    let ballots = blobs.iter().zip(&verdicts).flat_map(|(&(runs, blob), &is_ink)| {
        let letter = if is_ink && runs.len() > stroke { 1.0 / runs.len() as f32 } else { 0.0 };
        let balance = if is_ink {
            2.0
        } else if blob.roughness > ROUGH {
            -1.0
        } else {
            0.0
        };
        runs.iter().map(move |&run| (run, [letter, balance * blob.contrast]))
    });
    let company = Poll::take(ballots, page, 2 * side);
    let has_company = |runs: &&[Run]| {
        let [letters, balance] = company.around(runs);
        letters >= 5.0 || balance > 0.0
    };
    blobs.iter().zip(verdicts).filter(|&(_, is_ink)| is_ink).map(|(&(runs, _), _)| runs).filter(has_company).collect()
}

/// `around` is the roughness of the blob's neighbourhood.
fn is_smooth_enough(blob: &Evidence, around: f32, is_small: bool) -> bool {
    if blob.is_solid {
        // Display type is cleaner than this, and the sheet's dark surround is no ink at all.
        return blob.roughness < 0.6 * ROUGH && around < ROUGH && !blob.touches_edge;
    }
    // An accent has too little contrast of its own to be judged by it.
    let own = if is_small { blob.roughness.min(ROUGH) } else { blob.roughness };
    0.3 * own + 0.7 * around < ROUGH
}

/// The page's main ink.
struct UsualInk {
    strength: f32,
    sharpness: f32,
}

impl UsualInk {
    fn of(blobs: &[Blob]) -> Self {
        let usual = |feature: fn(&Evidence) -> f32| {
            let mut weights = [0; 101];
            for (runs, blob) in blobs.iter().filter(|(_, blob)| blob.roughness < ROUGH) {
                weights[((feature(blob) * 100.0) as usize).min(100)] +=
                    runs.len().min(64) as u64 * blob.contrast as u64;
            }
            median(weights) as f32 / 100.0
        };
        Self { strength: usual(|blob| blob.strength), sharpness: usual(|blob| blob.sharpness) }
    }

    /// Pale ink is as sharp as black ink, whereas the paper blurs what shows through it.
    fn is_matched_by(&self, blob: &Evidence) -> bool {
        let is_sharp = blob.sharpness >= 0.85 * self.sharpness;
        blob.strength >= self.strength * if is_sharp { 0.22 } else { 0.45 }
    }
}

/// Two sums for each cell of a grid, over the runs near it. The nearest count in full.
struct Poll {
    side: usize,
    cells: Plane<[f32; 2]>,
}

impl Poll {
    fn take(ballots: impl Iterator<Item = (Run, [f32; 2])>, page: Size, side: usize) -> Self {
        let grid = page.reduced(side as u32);
        let mut cells = Plane::filled(grid.width as usize, grid.height as usize, [0.0; 2]);
        ballots.for_each(|(run, ballot)| {
            let (x, y) = run.center();
            let cell = &mut cells[(x / side, y / side)];
            *cell = [cell[0] + ballot[0], cell[1] + ballot[1]];
        });
        let spread = |cells: &Plane<[f32; 2]>, share: f32| {
            cells.filter(|a, b, c| [0, 1].map(|at| (a[at] + b[at] + c[at]) * share))
        };
        Self { side, cells: spread(&spread(&cells, 1.0), 1.0 / 3.0) }
    }

    /// The means over a blob.
    fn around(&self, runs: &[Run]) -> [f32; 2] {
        let cells = runs.iter().map(|run| run.center()).map(|(x, y)| self.cells[(x / self.side, y / self.side)]);
        cells.fold([0.0; 2], |sum, cell| [sum[0] + cell[0], sum[1] + cell[1]]).map(|sum| sum / runs.len() as f32)
    }
}
