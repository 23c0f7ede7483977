//! Moving a picture's pixels to where they belong on the page.

use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Budget;
use crate::raster::{Image, PixelFormat};

/// A new pixel's middle, among the old ones along one axis.
#[derive(Clone, Copy)]
struct Between {
    before: u32,
    after: u32,
    /// The share of the one after, in 256ths.
    weight: u32,
}

impl Between {
    fn all(old: u32, new: u32) -> Vec<Self> {
        let between = |index: u32| {
            let middle = ((2 * u64::from(index) + 1) * u64::from(old) * 128 / u64::from(new)) as u32;
            let position = middle.saturating_sub(128);
            Self { before: position / 256, after: (position / 256 + 1).min(old - 1), weight: position % 256 }
        };
        (0..new).map(between).collect()
    }

    fn nearest(self) -> u32 {
        if self.weight < 128 { self.before } else { self.after }
    }

    fn mix(self, value: impl Fn(u32) -> u32) -> u32 {
        value(self.before) * (256 - self.weight) + value(self.after) * self.weight
    }
}

/// Enlarges a picture. Tones are interpolated, but pure black and white are repeated, and so stay pure.
pub(super) fn stretch(image: &Image, size: Size, budget: &Budget) -> Result<Image> {
    let (columns, rows) = (Between::all(image.width(), size.width), Between::all(image.height(), size.height));
    if image.format() == PixelFormat::Bitonal || image.as_bytes().iter().all(|value| matches!(value, 0 | 255)) {
        return rearrange(image, size, budget, |x, y| (columns[x as usize].nearest(), rows[y as usize].nearest()));
    }
    let (mut result, step) = (blank_beside(image, size, budget)?, image.format().row_bytes(1));
    for (y, row) in (0..).zip(rows) {
        budget.poll()?;
        for (pixel, column) in result.row_mut(y).chunks_exact_mut(step).zip(&columns) {
            for (channel, value) in pixel.iter_mut().enumerate() {
                let sum = row.mix(|y| column.mix(|x| image.row(y)[x as usize * step + channel].into()));
                *value = ((sum + 0x8000) >> 16) as u8;
            }
        }
    }
    Ok(result)
}

/// A picture of `size` that takes each pixel from where `source` says.
pub(super) fn rearrange(
    image: &Image,
    size: Size,
    budget: &Budget,
    source: impl Fn(u32, u32) -> (u32, u32),
) -> Result<Image> {
    let (mut result, step) = (blank_beside(image, size, budget)?, image.format().row_bytes(1));
    for y in 0..size.height {
        budget.poll()?;
        let row = result.row_mut(y);
        for x in 0..size.width {
            let (from_x, from_y) = source(x, y);
            let (x, from_x, from) = (x as usize, from_x as usize, image.row(from_y));
            if image.format() == PixelFormat::Bitonal {
                row[x / 8] |= (from[from_x / 8] << (from_x % 8) & 0x80) >> (x % 8);
            } else {
                row[x * step..][..step].copy_from_slice(&from[from_x * step..][..step]);
            }
        }
    }
    Ok(result)
}

/// A new picture in the same format, if both fit in memory.
fn blank_beside(image: &Image, size: Size, budget: &Budget) -> Result<Image> {
    let bytes = image.format().row_bytes(size.width) as u64 * u64::from(size.height);
    budget.fresh().charge_bytes(image.as_bytes().len() as u64 + bytes)?;
    Ok(Image::zeroed(size, image.format()))
}
