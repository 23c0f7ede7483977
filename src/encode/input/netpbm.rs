//! PBM, PGM, PPM and PAM files, in which pictures may follow one another.

use std::io::SeekFrom;

use image::codecs::pnm::{PnmDecoder, PnmHeader, PnmSubtype, SampleEncoding};

use super::color_model::ColorModel;
use super::file_type::{FileContent, FileType};
use super::image_crate::{failure, pixels, size_of_picture};
use super::reading::{ImageData, cut_short};
use super::samples::Samples;
use super::stored::StoredPicture;
use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Budget;

pub(super) fn page_offsets(file: &mut dyn ImageData) -> Result<Vec<u64>> {
    let file_length = file.seek(SeekFrom::End(0))?;
    let (mut offsets, mut offset) = (Vec::new(), 0);
    loop {
        offsets.push(offset);
        let (_, header) = open(file, offset)?.into_inner();
        let Some(length) = raster_length(&header) else { return Ok(offsets) };
        let end = file.stream_position()?.saturating_add(length);
        if end > file_length {
            return Err(cut_short());
        }
        file.seek(SeekFrom::Start(end))?;
        offset = end + file.fill_buf()?.iter().take_while(|byte| byte.is_ascii_whitespace()).count() as u64;
        file.seek(SeekFrom::Start(offset))?;
        if FileContent::of(file)? != FileContent::Readable(FileType::Netpbm) {
            return Ok(offsets);
        }
    }
}

/// The bytes after the header. A picture in ASCII has no fixed length, and is alone in its file.
fn raster_length(header: &PnmHeader) -> Option<u64> {
    let sample_bytes = if header.maximal_sample() > 255 { 2 } else { 1 };
    let samples = u64::from(header.width()) * sample_bytes;
    let row = match header.subtype() {
        PnmSubtype::Bitmap(SampleEncoding::Binary) => samples.div_ceil(8),
        PnmSubtype::Graymap(SampleEncoding::Binary) => samples,
        PnmSubtype::Pixmap(SampleEncoding::Binary) => samples * 3,
        _ => samples.saturating_mul(header.as_arbitrary()?.depth.into()),
    };
    Some(row.saturating_mul(header.height().into()))
}

fn open(file: &mut dyn ImageData, offset: u64) -> Result<PnmDecoder<&mut dyn ImageData>> {
    file.seek(SeekFrom::Start(offset))?;
    PnmDecoder::new(file).map_err(failure)
}

pub(super) fn size(file: &mut dyn ImageData, offset: u64) -> Result<Size> {
    open(file, offset).map(|decoder| size_of_picture(&decoder))
}

pub(super) fn decode(file: &mut dyn ImageData, offset: u64, budget: &mut Budget) -> Result<StoredPicture> {
    let decoder = open(file, offset)?;
    if decoder.subtype() != PnmSubtype::Bitmap(SampleEncoding::Binary) {
        return pixels(decoder, budget);
    }
    let model = ColorModel::Gray { zero_is_white: true };
    let samples = Samples { model, ..Samples::interleaved(size_of_picture(&decoder), 1, 1) };
    let mut data = samples.allocate(budget)?;
    decoder.into_inner().0.read_exact(&mut data)?;
    Ok(StoredPicture::new(samples, data))
}
