//! Coded images, and their dictionaries in the PDF.

use std::io;
use std::sync::Arc;

use jpeg_encoder::{ColorType, SamplingFactor};
use pdf_writer::{Filter, Name, Ref, Stream};
use twox_hash::XxHash3_128;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;

use super::file::deflate;
use crate::codec::jbig2::Globals;
use crate::error::Result;
use crate::geometry::Size;
use crate::raster::{Image, PixelFormat};

/// The longest side that libjpeg reads.
const LONGEST_JPEG_SIDE: u32 = 65_500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ImageRole {
    /// Scaled smoothly, as in DjVu.
    Background,
    /// Each of its few pixels may be the colour of a letter.
    Foreground,
    Mask,
}

/// Symbols that several masks use. The fingerprint tells them from others.
#[derive(Clone)]
pub(super) struct SharedSymbols {
    pub(super) fingerprint: u128,
    pub(super) globals: Arc<Globals>,
}

impl SharedSymbols {
    pub(super) fn new(globals: Globals) -> Self {
        Self { fingerprint: XxHash3_128::oneshot(&globals.bytes), globals: Arc::new(globals) }
    }
}

pub(super) enum Coding {
    Jbig2(Option<SharedSymbols>),
    Group4,
    Jpeg2000,
    Jpeg,
    /// JPEG spends some bits on every block, so a flat picture compresses further.
    DeflatedJpeg,
    Deflate,
}

pub(super) struct Coded {
    size: Size,
    format: PixelFormat,
    role: ImageRole,
    pub(super) coding: Coding,
    pub(super) data: Vec<u8>,
}

impl Coded {
    pub(super) fn mask(size: Size, coding: Coding, data: Vec<u8>) -> Self {
        Self { size, format: PixelFormat::Bitonal, role: ImageRole::Mask, coding, data }
    }

    /// A grey or RGB picture without loss.
    pub(super) fn exact(image: &Image, role: ImageRole) -> Result<Self> {
        Ok(Self::of(image, role, Coding::Deflate, deflate(image.as_bytes())?))
    }

    /// A grey or RGB picture as a JPEG, unless it is too long for that.
    pub(super) fn jpeg(image: &Image, role: ImageRole, quality: u8) -> Result<Self> {
        if image.width().max(image.height()) > LONGEST_JPEG_SIDE {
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

    /// A JPEG file as it is, if every reader takes its kind, and it has no colour where `gray` is asked for.
    pub(super) fn copied_jpeg(data: Vec<u8>, size: Size, role: ImageRole, gray: bool) -> Option<Self> {
        let mut decoder = JpegDecoder::new(ZCursor::new(&data));
        decoder.set_options(
            decoder.options().set_max_width(LONGEST_JPEG_SIDE as usize).set_max_height(LONGEST_JPEG_SIDE as usize),
        );
        decoder.decode_headers().ok()?;
        let format = match decoder.input_colorspace()? {
            ColorSpace::Luma => PixelFormat::Gray,
            ColorSpace::YCbCr if !gray => PixelFormat::Rgb,
            _ => return None,
        };
        Some(Self { size, format, role, coding: Coding::Jpeg, data })
    }

    pub(super) fn jpeg2000(image: &Image, role: ImageRole, data: Vec<u8>) -> Self {
        Self::of(image, role, Coding::Jpeg2000, data)
    }

    fn of(image: &Image, role: ImageRole, coding: Coding, data: Vec<u8>) -> Self {
        Self { size: image.size(), format: image.format(), role, coding, data }
    }

    /// `globals` is the stream of the shared dictionary, and `mask` the image that this one shows through.
    /// PDF/A forbids asking for smooth scaling.
    pub(super) fn describe(&self, stream: &mut Stream<'_>, globals: Option<Ref>, mask: Option<Ref>, pdfa: bool) {
        let (width, height) = (self.size.width as i32, self.size.height as i32);
        stream.pair(Name(b"Subtype"), Name(b"Image")).pair(Name(b"Width"), width).pair(Name(b"Height"), height);
        if self.role == ImageRole::Mask {
            stream.pair(Name(b"ImageMask"), true).pair(Name(b"BitsPerComponent"), 1);
        } else {
            let space = if self.format == PixelFormat::Gray { Name(b"DeviceGray") } else { Name(b"DeviceRGB") };
            stream.pair(Name(b"ColorSpace"), space).pair(Name(b"BitsPerComponent"), 8);
        }
        stream.pairs((self.role == ImageRole::Background && !pdfa).then_some((Name(b"Interpolate"), true)));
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
            Coding::Jpeg2000 => {
                stream.filter(Filter::JpxDecode);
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

fn jpeg(image: &Image, role: ImageRole, quality: u8) -> Result<Vec<u8>, jpeg_encoder::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, quality);
    encoder.set_optimized_huffman_tables(true);
    if role == ImageRole::Foreground {
        encoder.set_sampling_factor(SamplingFactor::F_1_1);
    }
    let color = if image.format() == PixelFormat::Gray { ColorType::Luma } else { ColorType::Rgb };
    encoder.encode(image.as_bytes(), image.width() as u16, image.height() as u16, color)?;
    Ok(bytes)
}
