//! JPEG files.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::placement::{CENTIMETERS_PER_INCH, Placement};
use super::samples::Samples;
use super::{Reader, cut_short, damaged};
use crate::error::{ErrorKind, Result, Warning};
use crate::geometry::Size;
use crate::limits::Limits;
use crate::raster::Image;

const START_OF_SCAN: u8 = 0xDA;
const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];

pub(super) fn decode(
    mut reader: impl Reader,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<(Image, Placement)> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    let (segments, scans) = split(&bytes);
    // The lenient decoder would fill what is missing with grey and say nothing.
    let has_end = || scans.windows(2).rev().any(|pair| pair == END_OF_IMAGE);
    let image = match pixels(&bytes, limits, true) {
        Err(error) if error.kind() != ErrorKind::Damaged => return Err(error),
        _ if !has_end() => return Err(cut_short()),
        Err(error) => {
            warnings.push(Warning::new(format!("{error}; check this page")));
            pixels(&bytes, limits, false)?
        }
        Ok(image) => image,
    };
    let find = |prefix: &[u8]| segments.iter().find_map(|segment| segment.strip_prefix(prefix));
    let mut placement = Placement::from_exif(find(b"Exif\0\0"));
    if let Some(&[_, _, unit @ (1 | 2), x_high, x_low, y_high, y_low, ..]) = find(b"JFIF\0") {
        let density = [[x_high, x_low], [y_high, y_low]].map(|pair| u16::from_be_bytes(pair).into());
        placement = placement.with_density(density, if unit == 1 { 1.0 } else { CENTIMETERS_PER_INCH });
    }
    Ok((image, placement))
}

fn pixels(bytes: &[u8], limits: &Limits, strict: bool) -> Result<Image> {
    let options =
        DecoderOptions::default().set_strict_mode(strict).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    let space = if decoder.input_colorspace() == Some(ColorSpace::Luma) { ColorSpace::Luma } else { ColorSpace::RGB };
    decoder.set_options(options.jpeg_set_out_colorspace(space));
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let samples = Samples::interleaved(Size::new(width as u32, height as u32), space.num_components(), 8);
    let mut data = samples.allocate(limits)?;
    decoder.decode_into(&mut data).map_err(damaged)?;
    samples.into_image(data)
}

/// The payloads of the segments before the first scan, and the rest of the file.
fn split(file: &[u8]) -> (Vec<&[u8]>, &[u8]) {
    let (mut segments, mut rest) = (Vec::new(), file.get(2..).unwrap_or_default());
    loop {
        match *rest {
            [] | [0xFF, START_OF_SCAN, ..] => return (segments, rest),
            [0xFF, 0xC0..=0xFE, high, low, ref after @ ..] => {
                let length = usize::from(u16::from_be_bytes([high, low])).saturating_sub(2);
                let (payload, after) = after.split_at(length.min(after.len()));
                segments.push(payload);
                rest = after;
            }
            [_, ref after @ ..] => rest = after,
        }
    }
}
