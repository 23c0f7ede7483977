//! The filter that turns each 4 x 4 block into 3 x 3, for a background at 1/3 drawn at 1/4.

use super::Stream;
use super::taps::{SLACK, Taps};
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
    let padded = 4 * blocks * channels;
    let (mut above, mut below) = (vec![0; padded + SLACK], vec![0; padded + SLACK]);
    let columns = (region.left..region.right).map(|x| (x - 3 * first_block) as u32);
    let taps = Taps::new(columns.map(|x| (x / 3 * 4 + x % 3, WEIGHTS[x as usize % 3])), channels);
    let (mut below_index, mut y) = (highest + 1, from_bottom(region.top));
    Stream::new(source.format, region.width(), move |row| {
        while below_index > lower(y) {
            std::mem::swap(&mut above, &mut below);
            source.next_into(&mut below[..present]);
            (present..padded).for_each(|at| below[at] = below[at - channels]);
            below_index -= 1;
        }
        let above = if below_index == height - 1 { &below } else { &above };
        let (of_below, of_above) = [(NEAR, FAR), (BETWEEN, BETWEEN), (FAR, NEAR)][y as usize % 3];
        taps.apply([(&below, of_below), (above, of_above)], row);
        y -= 1;
    })
}

/// An outer row of a block draws on a near row and a far one. The middle row lies between two.
const NEAR: usize = 0;
const FAR: usize = 1;
const BETWEEN: usize = 2;
/// For each column of a block and each such row, the sixteenths of its left input and of its right one.
const WEIGHTS: [[[u8; 2]; 3]; 3] = [[[11, 2], [2, 1], [7, 1]], [[7, 7], [1, 1], [4, 4]], [[2, 11], [1, 2], [1, 7]]];
