//! TIFF files. The `tiff` crate decompresses the samples, and we say what they mean.

mod fax;
mod patched;

use std::collections::HashSet;
use std::io::Seek;

use tiff::decoder::Decoder;
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use self::patched::Patched;
use super::ifd::{Ifd, Layout};
use super::placement::Placement;
use super::samples::{Alpha, Model, Samples, narrow};
use super::{Reader, damaged};
use crate::error::{Error, Result, Warning};
use crate::geometry::Size;
use crate::limits::Limits;
use crate::raster::Image;

const WHITE_IS_ZERO: u64 = 0;
const BLACK_IS_ZERO: u64 = 1;
const RGB: u64 = 2;
const PALETTE: u64 = 3;
const SEPARATED: u64 = 5;
const YCBCR: u64 = 6;

/// The directories that hold pages, which thumbnails and transparency masks are not.
pub(super) fn page_offsets(reader: &mut impl Reader) -> Result<Vec<u64>> {
    const REDUCED_OR_MASK: u64 = 0b101;
    let (layout, first) = Layout::read(reader)?;
    let (mut pages, mut seen, mut offset) = (Vec::new(), HashSet::new(), first);
    while offset != 0 && seen.insert(offset) {
        let ifd = Ifd::read(reader, layout, offset)?;
        if ifd.number(reader, Tag::NewSubfileType)?.unwrap_or(0) & REDUCED_OR_MASK == 0 {
            pages.push(offset);
        }
        offset = ifd.next;
    }
    Ok(if pages.is_empty() { vec![first] } else { pages })
}

pub(super) fn decode(
    mut reader: impl Reader,
    offset: u64,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<(Image, Placement)> {
    let (layout, _) = Layout::read(&mut reader)?;
    let mut page = Page { ifd: Ifd::read(&mut reader, layout, offset)?, reader };
    let placement = Placement::from_tags(&page.ifd, &mut page.reader);
    let mut samples = page.samples()?;
    let mut data = samples.allocate(limits)?;
    match page.fax()? {
        Some(_) if samples.bits != 1 || samples.channels != 1 => {
            return Err(damaged("a fax must have one bit a pixel"));
        }
        Some(fax) => data = page.read_fax(fax, samples.size, data, warnings)?,
        None => decompress(page, offset, &mut samples, &mut data)?,
    }
    Ok((samples.into_image(data)?, placement))
}

struct Page<R> {
    ifd: Ifd,
    reader: R,
}

impl<R: Reader> Page<R> {
    fn number(&mut self, tag: Tag, default: u32) -> Result<u32> {
        let number = self.ifd.number(&mut self.reader, tag)?;
        Ok(number.map_or(default, |number| number.try_into().unwrap_or(u32::MAX)))
    }

    fn photometric(&mut self) -> Result<u64> {
        Ok(self.ifd.number(&mut self.reader, Tag::PhotometricInterpretation)?.unwrap_or(WHITE_IS_ZERO))
    }

    /// Whether the bits of each stored byte run from the lowest.
    fn is_bit_reversed(&mut self) -> Result<bool> {
        Ok(self.number(Tag::FillOrder, 1)? == 2)
    }

    fn samples(&mut self) -> Result<Samples> {
        let bits = self.number(Tag::BitsPerSample, 1)?;
        if !matches!(bits, 1 | 2 | 4 | 8 | 16) || self.number(Tag::SampleFormat, 1)? != 1 {
            let message =
                format!("TIFF samples must be unsigned integers of 1, 2, 4, 8 or 16 bits, unlike these of {bits}");
            return Err(Error::unsupported(message));
        }
        let model = self.model(bits as u8)?;
        let channels = self.number(Tag::SamplesPerPixel, 1)? as usize;
        if !(model.channels()..=usize::from(u8::MAX)).contains(&channels) {
            return Err(damaged(format_args!("{channels} samples a pixel do not suit its colours")));
        }
        let alpha = match self.number(Tag::ExtraSamples, 2)? {
            1 => Alpha::Premultiplied,
            2 if bits >= 8 => Alpha::Straight,
            _ => Alpha::None,
        };
        let size = Size::new(self.number(Tag::ImageWidth, 0)?, self.number(Tag::ImageLength, 0)?);
        let planar = self.number(Tag::PlanarConfiguration, 1)? == 2;
        Ok(Samples { size, model, alpha, channels, bits: bits as u8, planar })
    }

    fn model(&mut self, bits: u8) -> Result<Model> {
        Ok(match self.photometric()? {
            BLACK_IS_ZERO if bits >= 8 => Model::Gray,
            BLACK_IS_ZERO => Model::ramp(bits, false),
            WHITE_IS_ZERO => Model::ramp(bits, true),
            PALETTE if bits <= 8 => self.palette(1 << bits)?,
            RGB => Model::Rgb,
            SEPARATED => Model::Cmyk,
            YCBCR => Model::YCbCr,
            other => {
                let message = format!("TIFF colour space {other} cannot be read; save it as RGB, CMYK or grey");
                return Err(Error::unsupported(message));
            }
        })
    }

    fn palette(&mut self, count: usize) -> Result<Model> {
        let map = self.ifd.numbers(&mut self.reader, Tag::ColorMap, 3 * count as u64)?;
        if map.len() < 3 * count {
            return Err(damaged("its palette is too short"));
        }
        // Some writers store 8-bit values where the format asks for 16.
        let wide = map.iter().any(|&value| value > 255);
        let value = |index: usize| if wide { narrow(map[index] as u16) } else { map[index] as u8 };
        Ok(Model::Indexed((0..count).map(|index| [0, 1, 2].map(|channel| value(channel * count + index))).collect()))
    }
}

/// Fills `data`, and corrects `samples` if the crate has dropped channels that we do not need.
fn decompress(mut page: Page<impl Reader>, offset: u64, samples: &mut Samples, data: &mut Vec<u8>) -> Result<()> {
    let (layout, reversed) = (page.ifd.layout, page.is_bit_reversed()?);
    // The crate starts at the first page and refuses palettes, so it is shown this page first, as grey.
    let mut patches = vec![(layout.offset_bytes as u64, layout.encode(offset, layout.offset_bytes))];
    if let Some(field) = page.ifd.field(Tag::PhotometricInterpretation).filter(|_| samples.model.channels() == 1) {
        patches.push((field.position, layout.encode(BLACK_IS_ZERO, field.width)));
    }
    let mut reader = Patched::new(page.reader, patches);
    reader.rewind()?;
    let mut decoder = Decoder::new(reader).map_err(failure)?.with_limits(tiff::decoder::Limits::unlimited());
    decoder.inner().reverse_bits(reversed);

    let color: ColorType = decoder.colortype().map_err(failure)?;
    samples.channels = samples.channels.min(color.num_samples().into());
    let length = decoder.image_buffer_layout().map_err(failure)?.complete_len;
    if length != samples.byte_length() as usize {
        return Err(damaged("its tags contradict one another"));
    }
    data.truncate(length);
    decoder.read_image_bytes(data).map_err(failure)
}

fn failure(error: TiffError) -> Error {
    match error {
        TiffError::IoError(error) => error.into(),
        TiffError::UnsupportedError(cause) => Error::unsupported(format!("this kind of TIFF cannot be read: {cause}")),
        other => damaged(other),
    }
}
