//! The file types that the `image` crate decodes for us.

use image::codecs::bmp::BmpDecoder;
use image::codecs::webp::WebPDecoder;
use image::{ImageDecoder, ImageError};

use super::placement::{METERS_PER_INCH, Placement};
use super::samples::Samples;
use super::{Reader, damaged};
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Limits;
use crate::raster::Image;

pub(super) fn decode_bmp(mut reader: impl Reader, limits: &Limits) -> Result<(Image, Placement)> {
    let image = pixels(BmpDecoder::new(&mut reader).map_err(failure)?, limits)?;
    let mut header = [[0; 4]; 8];
    reader.seek(std::io::SeekFrom::Start(14))?;
    let read = reader.read_exact(header.as_flattened_mut());
    let placement = match (read, header.map(u32::from_le_bytes)) {
        // The oldest, shorter header has no resolution.
        (Ok(()), [40..=u32::MAX, .., across, down]) => {
            Placement::default().with_density([across, down], METERS_PER_INCH)
        }
        _ => Placement::default(),
    };
    Ok((image, placement))
}

pub(super) fn decode_webp(reader: impl Reader, limits: &Limits) -> Result<(Image, Placement)> {
    let mut decoder = WebPDecoder::new(reader).map_err(failure)?;
    let placement = Placement::from_exif(decoder.exif_metadata().ok().flatten().as_deref());
    Ok((pixels(decoder, limits)?, placement))
}

pub(super) fn pixels(decoder: impl ImageDecoder, limits: &Limits) -> Result<Image> {
    let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
    let bits = color.bytes_per_pixel() / color.channel_count() * 8;
    let samples = Samples::interleaved(Size::new(width, height), color.channel_count().into(), bits);
    let mut data = samples.allocate(limits)?;
    decoder.read_image(&mut data).map_err(failure)?;
    samples.into_image(data)
}

pub(super) fn failure(error: ImageError) -> Error {
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(cause) => Error::unsupported(cause.to_string()),
        other => damaged(other),
    }
}
