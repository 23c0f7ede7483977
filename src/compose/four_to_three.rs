//! The filter that turns each 4 x 4 block into 3 x 3, for a background at 1/3 drawn at 1/4.

use fearless_simd::{Simd, dispatch};

use super::Stream;
use crate::geometry::{Rect, Size};

/// A `region` of the output, which is `output_height` high. The last column and the top row are
/// repeated to fill partial blocks.
pub(super) fn four_to_three<'a>(
    input: Size,
    output_height: u32,
    region: Rect,
    source: impl FnOnce(Rect) -> Stream<'a>,
) -> Stream<'a> {
    let (width, height) = (input.width as i32, input.height as i32);
    let from_bottom = |y: i32| output_height as i32 - 1 - y;
    // Output `y` draws on input rows `lower(y)` and the one above it, counted from the bottom.
    let lower = move |y: i32| (y / 3 * 4 + y % 3).min(height - 1);
    let highest = (lower(from_bottom(region.top)) + 1).min(height - 1);
    let (first_block, end_block) = (region.left / 3, (region.right + 2) / 3);
    let right = (4 * end_block).min(width);
    let bottom = height - lower(from_bottom(region.bottom - 1));
    let mut source = source(Rect::from_edges(4 * first_block, height - 1 - highest, right, bottom));

    let (channels, blocks) = (source.channels(), (end_block - first_block) as usize);
    let present = source.format.row_bytes(source.width);
    let (mut above, mut below) = (vec![0; 4 * blocks * channels], vec![0; 4 * blocks * channels]);
    let mut filtered = vec![0; 3 * blocks * channels];
    let (mut below_index, mut y) = (highest + 1, from_bottom(region.top));
    Stream::new(source.format, region.width(), move |row| {
        while below_index > lower(y) {
            std::mem::swap(&mut above, &mut below);
            source.next_into(&mut below[..present]);
            (present..below.len()).for_each(|at| below[at] = below[at - channels]);
            below_index -= 1;
        }
        let above = if below_index == height - 1 { &below } else { &above };
        let (near, far, weights) = match y % 3 {
            0 => (&below, above, OUTER_ROW),
            1 => (&below, above, MIDDLE_ROW),
            _ => (above, &below, OUTER_ROW),
        };
        dispatch!(crate::simd::level(), simd => match channels {
            1 => filter_row::<_, 1>(simd, near, far, weights, &mut filtered),
            _ => filter_row::<_, 3>(simd, near, far, weights, &mut filtered),
        });
        row.copy_from_slice(&filtered[region.left as usize % 3 * channels..][..row.len()]);
        y -= 1;
    })
}

/// Sixteenths for the near and the far row. An outer output has a pair for its near column and
/// one for its far column; the third pair is for both columns of the middle output.
type Weights = [[u16; 2]; 3];
const OUTER_ROW: Weights = [[11, 2], [2, 1], [7, 1]];
const MIDDLE_ROW: Weights = [[7, 7], [1, 1], [4, 4]];

#[inline(always)]
fn filter_row<S: Simd, const CHANNELS: usize>(_: S, near: &[u8], far: &[u8], weights: Weights, out: &mut [u8]) {
    let [near_column, far_column, middle] = weights;
    let blocks = near.chunks_exact(4 * CHANNELS).zip(far.chunks_exact(4 * CHANNELS));
    for (out, (near, far)) in out.chunks_exact_mut(3 * CHANNELS).zip(blocks) {
        for channel in 0..CHANNELS {
            let column = |x: usize, [of_near, of_far]: [u16; 2]| {
                of_near * u16::from(near[x * CHANNELS + channel]) + of_far * u16::from(far[x * CHANNELS + channel])
            };
            out[channel] = ((column(0, near_column) + column(1, far_column) + 8) >> 4) as u8;
            out[CHANNELS + channel] = ((column(1, middle) + column(2, middle) + 8) >> 4) as u8;
            out[2 * CHANNELS + channel] = ((column(3, near_column) + column(2, far_column) + 8) >> 4) as u8;
        }
    }
}
