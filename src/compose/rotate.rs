//! Turning a picture, a strip of rows at a time.

use super::Stream;
use crate::geometry::{Rect, Rotation, Size};
use crate::raster::{Bitmap, Image, PixelFormat};

/// A strip of a picture on its side is a column of the upright one. This many rows make up for
/// starting a pipeline for each.
const STRIP_ROWS: u32 = 256;
const MOST_STRIP_PIXELS: u32 = 1 << 24;
/// Turning this many rows at once uses all of each cache line that it reads.
const ROWS_AT_ONCE: usize = 16;

/// A `region` of the turned picture, whose size is `turned`. `source` must give bits, grey or RGB.
pub(super) fn rotate<'a>(
    rotation: Rotation,
    turned: Size,
    region: Rect,
    source: impl Fn(Rect) -> Stream<'a> + 'a,
) -> Stream<'a> {
    let rows = (MOST_STRIP_PIXELS / region.width()).clamp(1, STRIP_ROWS) as i32;
    let mut strips = (region.top..region.bottom).step_by(rows as usize).map(move |top| {
        let strip = Rect { top, bottom: (top + rows).min(region.bottom), ..region };
        let upright = strip.rotated(rotation.inverse(), turned);
        let image = source(upright).collect(upright.height());
        match image.format() {
            PixelFormat::Bitonal => Bitmap::from(image).rotated(rotation).into(),
            PixelFormat::Gray => turn::<1>(&image, rotation),
            _ => turn::<3>(&image, rotation),
        }
    });
    let Some(mut strip) = strips.next() else { return Stream::white(region.width()) };
    let mut y = 0;
    Stream::new(strip.format(), region.width(), move |row| {
        if y == strip.height()
            && let Some(next) = strips.next()
        {
            (strip, y) = (next, 0);
        }
        row.copy_from_slice(strip.row(y));
        y += 1;
    })
}

fn turn<const CHANNELS: usize>(image: &Image, rotation: Rotation) -> Image {
    let mut turned = Image::zeroed(image.size().rotated(rotation), image.format());
    let (width, height) = (image.width() as usize, image.height() as usize);
    let (from, to) = (image.as_bytes().as_chunks::<CHANNELS>().0, turned.as_bytes_mut().as_chunks_mut().0);
    if !rotation.swaps_axes() {
        to.copy_from_slice(from);
        to.reverse();
        return turned;
    }
    let is_clockwise = rotation == Rotation::Clockwise90;
    for first in (0..width).step_by(ROWS_AT_ONCE) {
        for (y, row) in from.chunks_exact(width).enumerate() {
            for (x, &pixel) in (first..).zip(&row[first..width.min(first + ROWS_AT_ONCE)]) {
                to[if is_clockwise { x * height + height - 1 - y } else { (width - 1 - x) * height + y }] = pixel;
            }
        }
    }
    turned
}
