//! Coded images, and their dictionaries in the PDF.

use std::io;

use jpeg_encoder::{ColorType, SamplingFactor};
use pdf_writer::{Filter, Name, Ref, Stream};

use super::file::deflate;
use super::masks::Shared;
use crate::error::Result;
use crate::geometry::Size;
use crate::raster::{Image, PixelFormat};

/// The longest side that libjpeg reads.
const LONGEST_JPEG_SIDE: u32 = 65_500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Scaled smoothly, as in DjVu.
    Background,
    /// Each of its few pixels may be the colour of a letter.
    Foreground,
    Mask,
}

pub(super) enum Coding {
    Jbig2(Option<Shared>),
    Group4,
    Jpeg,
    /// JPEG spends some bits on every block, so a flat picture compresses further.
    DeflatedJpeg,
    Deflate,
}

pub(super) struct Coded {
    size: Size,
    format: PixelFormat,
    role: Role,
    pub(super) coding: Coding,
    pub(super) data: Vec<u8>,
}

impl Coded {
    pub(super) fn mask(size: Size, coding: Coding, data: Vec<u8>) -> Self {
        Self { size, format: PixelFormat::Bitonal, role: Role::Mask, coding, data }
    }

    /// A grey or RGB picture without loss.
    pub(super) fn exact(image: &Image, role: Role) -> Result<Self> {
        Ok(Self::of(image, role, Coding::Deflate, deflate(image.as_bytes())?))
    }

    /// A grey or RGB picture as a JPEG, unless it is too long for that or too small to gain.
    pub(super) fn photo(image: &Image, role: Role, quality: u8) -> Result<Self> {
        if image.width().max(image.height()) > LONGEST_JPEG_SIDE || image.size().area() <= 1024 {
            return Self::exact(image, role);
        }
        let jpeg = jpeg(image, role, quality).map_err(io::Error::other)?;
        let is_flat = (jpeg.len() as u64) < image.size().area() / 16;
        Ok(match is_flat.then(|| deflate(&jpeg)).transpose()? {
            Some(deflated) if deflated.len() < jpeg.len() / 10 * 9 => {
                Self::of(image, role, Coding::DeflatedJpeg, deflated)
            }
            _ => Self::of(image, role, Coding::Jpeg, jpeg),
        })
    }

    fn of(image: &Image, role: Role, coding: Coding, data: Vec<u8>) -> Self {
        Self { size: image.size(), format: image.format(), role, coding, data }
    }

    /// `globals` is the stream of the shared dictionary, and `mask` the image that this one shows through.
    pub(super) fn describe(&self, stream: &mut Stream<'_>, globals: Option<Ref>, mask: Option<Ref>) {
        let (width, height) = (self.size.width as i32, self.size.height as i32);
        stream.pair(Name(b"Subtype"), Name(b"Image")).pair(Name(b"Width"), width).pair(Name(b"Height"), height);
        if self.role == Role::Mask {
            stream.pair(Name(b"ImageMask"), true).pair(Name(b"BitsPerComponent"), 1);
        } else {
            let space = if self.format == PixelFormat::Gray { Name(b"DeviceGray") } else { Name(b"DeviceRGB") };
            stream.pair(Name(b"ColorSpace"), space).pair(Name(b"BitsPerComponent"), 8);
        }
        stream.pairs((self.role == Role::Background).then_some((Name(b"Interpolate"), true)));
        stream.pairs(mask.map(|mask| (Name(b"Mask"), mask)));
        match self.coding {
            Coding::Jbig2(_) => {
                stream.filter(Filter::Jbig2Decode);
                if let Some(globals) = globals {
                    stream.decode_parms().jbig2_globals(globals);
                }
            }
            Coding::Group4 => {
                stream.filter(Filter::CcittFaxDecode).decode_parms().k(-1).rows(height).columns(width);
            }
            Coding::Jpeg => {
                stream.filter(Filter::DctDecode);
            }
            Coding::DeflatedJpeg => {
                stream.insert(Name(b"Filter")).array().items([Name(b"FlateDecode"), Name(b"DCTDecode")]);
            }
            Coding::Deflate => {
                stream.filter(Filter::FlateDecode);
            }
        }
    }
}

fn jpeg(image: &Image, role: Role, quality: u8) -> Result<Vec<u8>, jpeg_encoder::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, quality);
    encoder.set_optimized_huffman_tables(true);
    if role == Role::Foreground {
        encoder.set_sampling_factor(SamplingFactor::F_1_1);
    }
    let color = if image.format() == PixelFormat::Gray { ColorType::Luma } else { ColorType::Rgb };
    encoder.encode(image.as_bytes(), image.width() as u16, image.height() as u16, color)?;
    Ok(bytes)
}
