//! PNG files.

use png::{BitDepth, ColorType, Decoder, DecodingError, Transformations, Unit};

use super::placement::{METERS_PER_INCH, Placement};
use super::samples::Samples;
use super::{Reader, damaged};
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Limits;
use crate::raster::Image;

pub(super) fn decode(mut reader: impl Reader, limits: &Limits) -> Result<(Image, Placement)> {
    // Only the chunks before the pixels tell whether packed bits can be taken as they are.
    let bitonal = {
        let probe = open(&mut reader, Transformations::IDENTITY)?;
        probe.output_color_type() == (ColorType::Grayscale, BitDepth::One) && probe.info().trns.is_none()
    };
    let mut png = open(&mut reader, if bitonal { Transformations::IDENTITY } else { Transformations::EXPAND })?;
    let size = Size::new(png.info().width, png.info().height);
    let (color, depth) = png.output_color_type();
    let samples =
        if bitonal { Samples::bitonal(size, false) } else { Samples::interleaved(size, color.samples(), depth as u8) };
    let mut data = samples.allocate(limits)?;
    png.next_frame(&mut data).map_err(failure)?;
    if depth == BitDepth::Sixteen {
        data.as_chunks_mut().0.iter_mut().for_each(|pair| *pair = u16::from_be_bytes(*pair).to_ne_bytes());
    }
    // EXIF may follow the pixels, which are whole whatever is wrong with the rest.
    png.finish().ok();
    let mut placement = Placement::from_exif(png.info().exif_metadata.as_deref());
    if let Some(density) = png.info().pixel_dims.filter(|density| density.unit == Unit::Meter) {
        placement = placement.with_density([density.xppu, density.yppu], METERS_PER_INCH);
    }
    Ok((samples.into_image(data)?, placement))
}

fn open<R: Reader>(mut reader: R, transformations: Transformations) -> Result<png::Reader<R>> {
    reader.rewind()?;
    let mut decoder = Decoder::new(reader);
    decoder.set_transformations(transformations);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder.read_info().map_err(failure)
}

fn failure(error: DecodingError) -> Error {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => damaged(other),
    }
}
