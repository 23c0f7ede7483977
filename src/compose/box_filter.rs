//! Reducing a picture by averaging boxes of pixels.

use super::Stream;
use crate::geometry::{Rect, Size};

#[derive(Clone, Copy)]
pub(super) enum Rounding {
    Nearest,
    /// By a reciprocal cut to 16 bits, as DjVuLibre reduces JPEG backgrounds.
    TruncatedReciprocal,
}

impl Rounding {
    fn mean(self, sum: u64, count: u64) -> u8 {
        match self {
            Self::Nearest if count.is_power_of_two() => ((sum + count / 2) >> count.ilog2()) as u8,
            Self::Nearest => ((sum + count / 2) / count) as u8,
            Self::TruncatedReciprocal => ((sum * (65536 / count) + 32768) >> 16) as u8,
        }
    }
}

/// The pixels of a picture of size `input` that a `region` of cells covers, before clipping: the
/// top row of cells may start above the picture.
pub(super) fn cells_to_pixels(input: Size, sides: Size, region: Rect) -> Rect {
    let overhang = (input.height.next_multiple_of(sides.height) - input.height) as i32;
    let (across, down) = (sides.width as i32, sides.height as i32);
    let (top, bottom) = (region.top * down - overhang, region.bottom * down - overhang);
    Rect::from_edges(region.left * across, top, region.right * across, bottom)
}

/// A `region` of the picture whose pixels are the means of boxes of these `sides`.
pub(super) fn average_boxes<'a>(
    input: Size,
    sides: Size,
    rounding: Rounding,
    region: Rect,
    source: impl FnOnce(Rect) -> Stream<'a>,
) -> Stream<'a> {
    if sides.area() == 1 {
        return source(region);
    }
    let covered = cells_to_pixels(input, sides, region);
    let mut source = source(covered.intersection(input.into()).unwrap_or_default());
    let (channels, mut line) = (source.channels(), source.new_row());
    let mut sums = vec![0_u32; line.len()];
    let mut height = sides.height.saturating_add_signed(covered.top.min(0));
    Stream::new(source.format, region.width(), move |row| {
        sums.fill(0);
        for _ in 0..height {
            source.next_into(&mut line);
            sums.iter_mut().zip(&line).for_each(|(sum, &sample)| *sum += u32::from(sample));
        }
        for (pixel, columns) in row.chunks_exact_mut(channels).zip(sums.chunks(channels * sides.width as usize)) {
            let count = (columns.len() / channels) as u64 * u64::from(height);
            for (channel, sample) in pixel.iter_mut().enumerate() {
                let sum = columns[channel..].iter().step_by(channels).map(|&sum| u64::from(sum)).sum();
                *sample = rounding.mean(sum, count);
            }
        }
        height = sides.height;
    })
}
