//! A picture of the pixels that differ between two pages.

use crate::document::{Page, View};
use crate::error::Result;
use crate::geometry::Size;
use crate::raster::{Image, PixelFormat};

const CHANGED: [u8; 3] = [255, 0, 0];

/// Draws both pages at native size, and gives an RGB picture in which the pixels that differ are red
/// and the others pale grey. Pages of different sizes are laid on their top left corners.
pub fn changed_pixels(before: &Page, after: &Page) -> Result<Image> {
    let size = Size::new(before.size().width.max(after.size().width), before.size().height.max(after.size().height));
    before.document().limits().check_pixels(size)?;
    let view = View::native().format(PixelFormat::Rgb);
    let (before, after) = (before.render(&view)?, after.render(&view)?);

    let mut picture = Image::zeroed(size, PixelFormat::Rgb);
    let (mut rows_before, mut rows_after) = (before.rows(), after.rows());
    for y in 0..size.height {
        let [old, new] = [rows_before.next(), rows_after.next()].map(|row| row.unwrap_or_default().as_chunks::<3>().0);
        for (x, pixel) in picture.row_mut(y).as_chunks_mut().0.iter_mut().enumerate() {
            *pixel = if old.get(x) == new.get(x) { pale(old.get(x).copied().unwrap_or([255; 3])) } else { CHANGED };
        }
    }
    Ok(picture)
}

fn pale([_, green, _]: [u8; 3]) -> [u8; 3] {
    [192 + green / 4; 3]
}
