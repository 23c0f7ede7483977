//! Colour layers whose cells each stand for several pixels of the page. The grid starts at the bottom left corner.

use djvukit::drop_in::{Stage, StagedEncoder};
use djvukit::{Bitmap, Image, PixelFormat, Size};

use crate::failure::Result;

pub const COARSEST: u32 = 12;

pub fn reduced(page: Size, factor: u32) -> Size {
    Size::new(page.width.div_ceil(factor), page.height.div_ceil(factor))
}

/// An encoder for chunks that end at these totals of slices.
pub fn encoder(slices: impl IntoIterator<Item = usize>) -> StagedEncoder {
    StagedEncoder::new(slices.into_iter().map(|slices| Stage { slices: Some(slices), ..Stage::default() }))
}

/// The cells that no pixel shows, where the layer is the ink's (`of_ink`) or else the background.
pub fn hidden_cells(mask: &Bitmap, factor: u32, of_ink: bool) -> Bitmap {
    let size = reduced(mask.size(), factor);
    let (mut hidden, overhang) = (Bitmap::new(size), size.height * factor - mask.height());
    for (row, column) in (0..size.height).flat_map(|row| (0..size.width).map(move |column| (row, column))) {
        let mut ys = (row * factor).saturating_sub(overhang)..(row + 1) * factor - overhang;
        let xs = column * factor..mask.width().min((column + 1) * factor);
        if !ys.any(|y| xs.clone().any(|x| mask.get(x, y) == of_ink)) {
            hidden.set(column, row, true);
        }
    }
    hidden
}

/// In each cell, the mean of the pixels that are ink, or else of those that are not.
pub fn averaged(picture: &Image, mask: &Bitmap, factor: u32, of_ink: bool) -> Result<Image> {
    let size = reduced(mask.size(), factor);
    let (mut sums, overhang) = (vec![[0_u32; 4]; size.area() as usize], size.height * factor - mask.height());
    for (y, row) in (0..).zip(picture.to_format(PixelFormat::Rgb).rows()) {
        let cells = &mut sums[((y + overhang) / factor * size.width) as usize..];
        for (x, &[red, green, blue]) in (0..).zip(row.as_chunks().0).filter(|&(x, _)| mask.get(x, y) == of_ink) {
            let sum = &mut cells[(x / factor) as usize];
            sum.iter_mut().zip([red, green, blue, 1]).for_each(|(sum, value)| *sum += u32::from(value));
        }
    }
    let mean =
        |[red, green, blue, count]: [u32; 4]| [red, green, blue].map(|sum| ((sum + count / 2) / count.max(1)) as u8);
    Ok(Image::from_bytes(size, PixelFormat::Rgb, sums.into_iter().flat_map(mean).collect())?)
}

/// The one chunk of a layer that is all white or all black.
pub fn plain(page: Size, level: u8) -> Result<Vec<u8>> {
    let size = reduced(page, COARSEST);
    let image = Image::from_bytes(size, PixelFormat::Gray, vec![level; size.area() as usize])?;
    Ok(encoder([97]).encode(&image, None)?.concat())
}
