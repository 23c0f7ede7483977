//! The size of a page's type, which stands in for the scan's true resolution.

use super::quantile;
use super::tiny::TINY;
use crate::encode::pixels::{Blobs, Plane, Run};
use crate::raster::Bitmap;

#[derive(Clone, Copy, Debug)]
pub(in crate::encode) struct Print {
    /// The usual width of a stroke and height of a letter, in pixels.
    pub(in crate::encode) stroke: usize,
    pub(in crate::encode) height: usize,
    /// How many blobs may be letters by their size.
    pub(in crate::encode) blobs: usize,
}

impl Print {
    pub(in crate::encode) fn of(blobs: &Blobs) -> Self {
        let (mut strokes, mut heights, mut count) = ([0; 25], [0; 128], 0);
        for runs in blobs.iter() {
            runs.iter().for_each(|run| strokes[run.columns().len().min(24)] += 1);
            if runs.len() > 3 {
                let area: u64 = runs.iter().map(|run| run.columns().len() as u64).sum();
                heights[Run::bounds(runs).height().min(127) as usize] += area.min(1000);
                count += 1;
            }
        }
        Self { stroke: quantile(strokes, 0.5).max(1), height: quantile(heights, 0.5), blobs: count }
    }

    /// By the middle of a mask of any size.
    pub(in crate::encode) fn of_middle(mask: &Bitmap) -> Self {
        let (width, height) = (mask.width().min(2048), mask.height().min(2048));
        let (left, top) = ((mask.width() - width) / 2, (mask.height() - height) / 2);
        Self::of(&Blobs::find(&Plane::from_fn(width as usize, height as usize, |x, y| {
            mask.get(left + x as u32, top + y as u32)
        })))
    }

    /// How far a scanner blurs such strokes into the paper.
    pub(in crate::encode) fn halo_reach(self) -> usize {
        ((self.stroke + 1) / 3).max(1)
    }

    /// Whether the letters are so small that they owe their shapes to their grey edges.
    pub(in crate::encode) fn is_tiny(self) -> bool {
        self.blobs >= 50 && self.height <= TINY
    }
}
