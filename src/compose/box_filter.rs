//! Reducing a picture by averaging boxes of pixels.

use fearless_simd::dispatch;

use super::Stream;
use crate::geometry::{Rect, Size};

/// Of wider boxes, it is quicker to add up only those that are needed.
const WIDEST_QUICK_BOX: u32 = 4;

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
    let (span, mut totals) = (channels * sides.width as usize, sums.clone());
    Stream::new(source.format, region.width(), move |row| {
        sums.fill(0);
        for _ in 0..height {
            source.next_into(&mut line);
            dispatch!(crate::simd::level(), _ => add(&line, &mut sums));
        }
        let is_quick = height == sides.height && sides.width <= WIDEST_QUICK_BOX && sides.area() <= 1 << 16;
        let whole = if is_quick { sums.len() / span } else { 0 };
        let (quick, slow) = row.split_at_mut(whole * channels);
        dispatch!(crate::simd::level(), _ => match channels {
            1 => average_whole_boxes::<1>(&sums[..whole * span], sides, &mut totals, quick),
            _ => average_whole_boxes::<3>(&sums[..whole * span], sides, &mut totals, quick),
        });
        for (pixel, columns) in slow.chunks_exact_mut(channels).zip(sums[whole * span..].chunks(span)) {
            let count = (columns.len() / channels) as u64 * u64::from(height);
            for (channel, sample) in pixel.iter_mut().enumerate() {
                let sum = columns[channel..].iter().step_by(channels).map(|&sum| u64::from(sum)).sum();
                *sample = rounding.mean(sum, count);
            }
        }
        height = sides.height;
    })
}

#[inline(always)]
fn add<T: Copy + Into<u32>>(values: &[T], sums: &mut [u32]) {
    sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += value.into());
}

/// Averages a box at every column, which vectors do quickly, and keeps those that start a cell. Rounding to the nearest
/// is only asked for where a whole box has a power of two pixels, and there the reciprocal is exact.
#[inline(always)]
fn average_whole_boxes<const CHANNELS: usize>(sums: &[u32], sides: Size, totals: &mut [u32], out: &mut [u8]) {
    let (width, reciprocal) = (sides.width as usize, (65536 / sides.area()) as u32);
    let totals = &mut totals[..sums.len()];
    totals.copy_from_slice(sums);
    for column in 1..width.min(sums.len()) {
        add(&sums[column * CHANNELS..], totals);
    }
    for total in totals.iter_mut() {
        *total = (*total * reciprocal + 32768) >> 16;
    }
    for (pixel, means) in out.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(totals.as_chunks().0.iter().step_by(width)) {
        *pixel = means.map(|mean| mean as u8);
    }
}
