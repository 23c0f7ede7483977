//! How much of each coefficient's effect falls on pixels that are seen.

use super::LEVELS;
use crate::raster::{Image, PixelFormat};

/// The visible share of each sample that goes into each level. Empty if all is seen.
pub(super) struct Visibility(Vec<Image>);

impl Visibility {
    pub(super) fn new(pixels: Option<Image>) -> Self {
        Self(std::iter::successors(pixels, |finer| Some(halved(finer))).take(LEVELS).collect())
    }

    /// From 0 to 255, for the coefficient that is centred on that sample of a level.
    pub(super) fn at(&self, level: usize, x: usize, y: usize) -> u8 {
        let Some(shares) = self.0.get(level) else { return u8::MAX };
        let across = |row: &[u8]| blur(around(x, row.len()).map(|x| row[x].into()));
        blur(around(y, shares.height() as usize).map(|y| across(shares.row(y as u32)))).div_ceil(16) as u8
    }
}

fn around(middle: usize, length: usize) -> [usize; 3] {
    [middle.saturating_sub(1), middle, (middle + 1).min(length - 1)]
}

/// Four times the weighted mean.
fn blur([before, middle, after]: [u16; 3]) -> u16 {
    before + 2 * middle + after
}

/// Rounds up, so that nothing that is seen at all counts as hidden.
fn halved(finer: &Image) -> Image {
    let mut coarser = Image::zeroed(finer.size().reduced(2), PixelFormat::Gray);
    let mut sums = vec![0; finer.width() as usize];
    for y in 0..coarser.height() {
        let [above, middle, below] = around(2 * y as usize, finer.height() as usize).map(|y| finer.row(y as u32));
        for (((sum, &above), &middle), &below) in sums.iter_mut().zip(above).zip(middle).zip(below) {
            *sum = blur([above.into(), middle.into(), below.into()]);
        }
        for (x, share) in coarser.row_mut(y).iter_mut().enumerate() {
            let [before, middle, after] = around(2 * x, sums.len());
            *share = blur([sums[before], sums[middle], sums[after]]).div_ceil(16) as u8;
        }
    }
    coarser
}
