//! What is done to a scan on request only: turning it straight, and cutting off its dark borders.

mod borders;
mod skew;

use super::options::{EncodeOptions, Mode};
use super::picture::is_black_and_white;
use super::pixels::Channel;
use crate::error::Result;
use crate::raster::{Bitmap, Image, PixelFormat};

/// A given mask is turned and cut with its picture.
pub(super) fn tidy(image: Image, mask: Option<Bitmap>, options: &EncodeOptions) -> Result<(Image, Option<Bitmap>)> {
    options.admit(image.size(), Mode::Layered)?;
    let is_bitonal = is_black_and_white(&image);
    let format = if is_bitonal || image.format() == PixelFormat::Gray { PixelFormat::Gray } else { PixelFormat::Rgb };
    let mut image = image.to_format(format);
    let mut mask = mask.map(|mask| mask.as_image().to_format(PixelFormat::Gray));
    if let Some(slope) = options.deskew.then(|| skew::measure(&Channel::Luma.of_image(&image))).flatten() {
        let turn = |image: &Image| skew::straighten(image, slope, options.job.token());
        (image, mask) = (turn(&image)?, mask.as_ref().map(turn).transpose()?);
    }
    if options.cut_borders {
        let sheet = borders::sheet(&Channel::Luma.of_image(&image));
        (image, mask) = (borders::cut(&image, sheet)?, mask.map(|mask| borders::cut(&mask, sheet)).transpose()?);
    }
    Ok((if is_bitonal { Bitmap::from(image).into() } else { image }, mask.map(Bitmap::from)))
}
