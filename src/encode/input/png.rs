//! PNG files.

use png::{ColorType, Decoder, DecodingError, Info, Transformations, Unit};

use super::color_model::ColorModel;
use super::placement::{METERS_PER_INCH, Posture};
use super::reading::{ImageData, damaged};
use super::samples::Samples;
use super::stored::StoredPicture;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Budget;

pub(super) fn size(file: &mut dyn ImageData) -> Result<Size> {
    Decoder::new(file).read_header_info().map(|info| Size::new(info.width, info.height)).map_err(failure)
}

pub(super) fn decode(file: &mut dyn ImageData, budget: &mut Budget) -> Result<StoredPicture> {
    let mut png = open(&mut *file, Transformations::IDENTITY)?;
    // A colour that stands for transparency is best turned into alpha by the decoder.
    if png.info().trns.is_some() && png.info().color_type != ColorType::Indexed {
        drop(png);
        png = open(file, Transformations::EXPAND)?;
    }
    let (size, (color, depth)) = (Size::new(png.info().width, png.info().height), png.output_color_type());
    let mut samples = Samples { big_endian: true, ..Samples::interleaved(size, color.samples(), depth as u8) };
    if color == ColorType::Indexed {
        samples.model = palette(png.info())?;
    }
    let mut data = samples.allocate(budget)?;
    if png.info().interlaced {
        png.next_frame(&mut data).map_err(failure)?;
    } else {
        for row in data.chunks_exact_mut(samples.row_bytes(size.width) as usize) {
            budget.poll()?;
            png.read_row(row).map_err(failure)?.ok_or_else(|| damaged("it has too few rows"))?;
        }
        // Asking for one more row has the checksum of the last ones verified.
        png.next_row().map_err(failure)?;
    }
    // EXIF may follow the pixels, which are whole whatever is wrong with the rest.
    png.finish().ok();
    let mut posture = Posture::from_exif(png.info().exif_metadata.as_deref());
    if let Some(density) = png.info().pixel_dims {
        let unit = (density.unit == Unit::Meter).then_some(METERS_PER_INCH);
        posture = posture.with_density([density.xppu, density.yppu], unit);
    }
    Ok(StoredPicture {
        profile: png.info().icc_profile.as_deref().map(Vec::from),
        posture,
        ..StoredPicture::new(samples, data)
    })
}

fn open(file: &mut dyn ImageData, transformations: Transformations) -> Result<png::Reader<&mut dyn ImageData>> {
    file.rewind()?;
    let mut decoder = Decoder::new(file);
    decoder.set_transformations(transformations);
    decoder.set_ignore_text_chunk(true);
    decoder.read_info().map_err(failure)
}

fn palette(info: &Info<'_>) -> Result<ColorModel> {
    let colors = info.palette.as_deref().ok_or_else(|| damaged("its palette is missing"))?.as_chunks().0;
    let alphas = info.trns.as_deref().unwrap_or_default().iter().copied().chain(std::iter::repeat(255));
    let colors = colors.iter().zip(alphas).map(|(&[red, green, blue], alpha)| [red, green, blue, alpha]);
    Ok(ColorModel::Indexed(colors.take(1 << info.bit_depth as u8).collect()))
}

fn failure(error: DecodingError) -> Error {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => damaged(other),
    }
}
