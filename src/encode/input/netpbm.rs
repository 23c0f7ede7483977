//! PBM, PGM, PPM and PAM files, in which pictures may follow one another.

use std::io::SeekFrom;

use image::codecs::pnm::{PnmDecoder, PnmHeader, PnmSubtype, SampleEncoding};

use super::file_type::{Content, FileType};
use super::image_crate::{failure, pixels};
use super::samples::Samples;
use super::{Reader, cut_short};
use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Limits;
use crate::raster::Image;

pub(super) fn page_offsets(reader: &mut impl Reader) -> Result<Vec<u64>> {
    let file_length = reader.seek(SeekFrom::End(0))?;
    let (mut offsets, mut offset) = (Vec::new(), 0);
    loop {
        offsets.push(offset);
        reader.seek(SeekFrom::Start(offset))?;
        let (_, header) = PnmDecoder::new(&mut *reader).map_err(failure)?.into_inner();
        let Some(length) = raster_length(&header) else { return Ok(offsets) };
        let end = reader.stream_position()?.saturating_add(length);
        if end > file_length {
            return Err(cut_short());
        }
        reader.seek(SeekFrom::Start(end))?;
        offset = end + reader.fill_buf()?.iter().take_while(|byte| byte.is_ascii_whitespace()).count() as u64;
        reader.seek(SeekFrom::Start(offset))?;
        if Content::of(reader)? != Content::Readable(FileType::Netpbm) {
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

pub(super) fn decode(reader: impl Reader, limits: &Limits) -> Result<Image> {
    let decoder = PnmDecoder::new(reader).map_err(failure)?;
    if decoder.subtype() != PnmSubtype::Bitmap(SampleEncoding::Binary) {
        return pixels(decoder, limits);
    }
    let (mut reader, header) = decoder.into_inner();
    let samples = Samples::bitonal(Size::new(header.width(), header.height()), true);
    let mut data = samples.allocate(limits)?;
    reader.read_exact(&mut data)?;
    samples.into_image(data)
}
