//! Where a background needs its bytes.

use super::care::{Care, FOR_TINY_TYPE};
use super::layers::cells::Grid;
use super::options::EncodeOptions;
use super::pixels::Plane;
use super::proof::Proof;

/// From this quality on, the background is faithful everywhere, and bare paper is coded as finely as marks.
pub(super) const FAITHFUL: u8 = 85;
/// The steps of emphasis by which soft edges are coded more coarsely than a picture, since the mask has their shapes.
const EDGES_LAG: u8 = 2;
/// The points of quality that make up for each reduction: twenty times its binary logarithm.
const POINTS: [u8; 13] = [0, 0, 20, 32, 40, 46, 52, 56, 60, 63, 66, 69, 72];

/// Each plane is 1 in the cells that have them.
pub(super) struct Needs {
    /// Marks that depend on the background.
    pub(super) marks: Plane,
    pub(super) pictures: Plane,
    /// The grey edges of small type, whose cores are in the mask.
    pub(super) soft_edges: Plane,
    pub(super) tiny_words: Plane,
}

impl Needs {
    /// Bare paper is to look as it would at `paper_reduction`.
    pub(super) fn care(self, proof: &Proof<'_>, grid: Grid, paper_reduction: usize, options: &EncodeOptions) -> Care {
        let (base, usual) = qualities(options.quality, grid.reduction, paper_reduction);
        let depth_for = |strength: Option<u8>| match strength {
            Some(strength) if usual > 0 => usual.saturating_add_signed(lift(strength, options.quality)),
            _ => 0,
        };
        let depths = Plane::from_fn(self.marks.width, self.marks.height, |x, y| {
            let for_edges = self.soft_edges[(x, y)] * usual.saturating_sub(EDGES_LAG);
            let for_marks = for_edges.max(self.marks[(x, y)] * depth_for(proof.strength(x, y)));
            for_marks.max(self.pictures[(x, y)] * usual).max(self.tiny_words[(x, y)] * (usual + FOR_TINY_TYPE))
        });
        Care { coder: options.wavelet_coder().quality(base).most_rounds(rounds(grid)), depths, entry: usual }
    }
}

/// The steps by which a mark is coded more finely than a picture: the weaker it is, the more.
fn lift(strength: u8, quality: u8) -> i8 {
    let lift = (12 - 2 * strength as i8).clamp(-6, 10);
    // A weak mark has nothing to spare for a quality below the default.
    if lift > 0 { lift + (75u8.saturating_sub(quality) / 2) as i8 } else { lift }
}

/// The wavelet coder's rounds save a few bytes, and on a fine layer would take most of the page's time.
pub(super) fn rounds(grid: Grid) -> usize {
    grid.reduction.pow(2) / 4
}

/// The quality of bare paper in a background of this reduction, and the steps of emphasis that a picture gets.
fn qualities(quality: u8, reduction: usize, paper_reduction: usize) -> (u8, u8) {
    let for_marks = (quality + POINTS[reduction.min(3)] * 2 / 5).saturating_sub(10).min(100);
    if quality >= FAITHFUL {
        return (for_marks.max(quality), 0);
    }
    let for_paper = quality.saturating_sub(10 + POINTS[paper_reduction.min(12)].saturating_sub(POINTS[reduction]));
    (for_paper, (for_marks - for_paper) / 2)
}
