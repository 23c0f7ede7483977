//! The background at a subsample of the page.

use super::box_filter::{Rounding, average_boxes};
use super::four_to_three::four_to_three;
use super::picture::wavelet_rows;
use super::scaler::{Scaling, Step};
use super::{Picture, Reduced, Stream};
use crate::geometry::{Rect, Size};

/// A `region` of the background of a page of this size, at `subsample`.
pub(super) fn background(layer: Reduced<'_>, page: Size, subsample: u32, region: Rect) -> Stream<'_> {
    let Reduced { picture, reduction } = layer;
    let (size, output_height) = (picture.size(), page.height.div_ceil(subsample));
    let scaling = |input, reduction| Scaling { input, output_height, steps: [Step::new(subsample, reduction); 2] };
    match picture {
        Picture::Wavelet(wavelet) => {
            // The transform stops at the coarsest scale that is still fine enough.
            let coarseness = 1 << (subsample / reduction).max(1).ilog2();
            let source = |region| wavelet_rows(wavelet, coarseness, region);
            if coarseness * reduction == subsample {
                source(region)
            } else if 3 * subsample == 4 * reduction {
                four_to_three(size, output_height, region, source)
            } else {
                scaling(size.reduced(coarseness), coarseness * reduction).rows(region, source)
            }
        }
        Picture::Pixels(_) if subsample.is_multiple_of(reduction) => {
            let sides = Size::new(subsample / reduction, subsample / reduction);
            average_boxes(size, sides, Rounding::TruncatedReciprocal, region, |region| picture.rows(region))
        }
        Picture::Pixels(_) => scaling(size, reduction).rows(region, |region| picture.rows(region)),
    }
}
