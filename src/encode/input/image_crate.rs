//! The file types that the `image` crate decodes for us.

use image::codecs::bmp::BmpDecoder;
use image::codecs::webp::WebPDecoder;
use image::{ImageDecoder, ImageError};

use super::placement::{METERS_PER_INCH, Posture};
use super::reading::{ImageData, damaged, number, read_up_to};
use super::samples::Samples;
use super::stored::{MOST_PROFILE_BYTES, StoredPicture};
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Budget;

/// Where the header of a BMP file's picture starts. A profile's offset counts from here.
const BMP_HEADER: u64 = 14;
const EMBEDDED_PROFILE: u32 = u32::from_be_bytes(*b"MBED");

pub(super) fn bmp_size(file: &mut dyn ImageData) -> Result<Size> {
    BmpDecoder::new(file).map(|decoder| size_of_picture(&decoder)).map_err(failure)
}

pub(super) fn decode_bmp(file: &mut dyn ImageData, budget: &mut Budget) -> Result<StoredPicture> {
    let mut stored = pixels(BmpDecoder::new(&mut *file).map_err(failure)?, budget)?;
    // Each version of the header adds fields to the one before, and the first field is its length.
    let header = read_up_to(file, BMP_HEADER, 124)?;
    let mut fields: Vec<u32> = header.as_chunks().0.iter().map(|&field| u32::from_le_bytes(field)).collect();
    fields.truncate(fields.first().map_or(0, |&length| length as usize / 4));
    if let Some(&[across, down]) = fields.get(6..8) {
        stored.posture = stored.posture.with_density([across, down], Some(METERS_PER_INCH));
    }
    if let Some(&[EMBEDDED_PROFILE, .., offset, length]) = fields.get(14..30) {
        let (offset, length) = (BMP_HEADER + u64::from(offset), MOST_PROFILE_BYTES.min(length.into()));
        stored.profile = Some(read_up_to(file, offset, length)?);
    }
    Ok(stored)
}

pub(super) fn webp_size(file: &mut dyn ImageData) -> Result<Size> {
    WebPDecoder::new(file).map(|decoder| size_of_picture(&decoder)).map_err(failure)
}

pub(super) fn decode_webp(file: &mut dyn ImageData, budget: &mut Budget) -> Result<StoredPicture> {
    let decoder = WebPDecoder::new(&mut *file).map_err(failure)?;
    // The decoder works in an RGBA picture of its own, and an animation's in a frame besides.
    let copies = if decoder.has_animation() { 2 } else { 1 };
    budget.charge_bytes(size_of_picture(&decoder).area().saturating_mul(4 * copies))?;
    let stored = pixels(decoder, budget)?;
    let posture = Posture::from_exif(riff_chunk(file, b"EXIF")?.as_deref());
    Ok(StoredPicture { profile: riff_chunk(file, b"ICCP")?, posture, ..stored })
}

/// The decoder would allocate whatever length a chunk claims.
fn riff_chunk(file: &mut dyn ImageData, id: &[u8; 4]) -> Result<Option<Vec<u8>>> {
    let mut offset = 12;
    loop {
        let header = read_up_to(file, offset, 8)?;
        let Some((found, length @ [_, _, _, _])) = header.split_first_chunk() else { return Ok(None) };
        let length = number(length, false);
        if found == id {
            return read_up_to(file, offset + 8, length.min(MOST_PROFILE_BYTES)).map(Some);
        }
        offset += 8 + length.next_multiple_of(2);
    }
}

pub(super) fn size_of_picture(decoder: &impl ImageDecoder) -> Size {
    let (width, height) = decoder.dimensions();
    Size::new(width, height)
}

pub(super) fn pixels(decoder: impl ImageDecoder, budget: &mut Budget) -> Result<StoredPicture> {
    let color = decoder.color_type();
    let bits = color.bytes_per_pixel() / color.channel_count() * 8;
    let samples = Samples::interleaved(size_of_picture(&decoder), color.channel_count().into(), bits);
    let mut data = samples.allocate(budget)?;
    decoder.read_image(&mut data).map_err(failure)?;
    Ok(StoredPicture::new(samples, data))
}

pub(super) fn failure(error: ImageError) -> Error {
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(cause) => Error::unsupported(cause.to_string()),
        other => damaged(other),
    }
}
