//! Handing each strip or tile to the decoder of its compression.

use std::io::{Cursor, SeekFrom};

use hayro_ccitt::EncodingMode;

use super::expand::Lossless;
use super::fax::FaxTiles;
use super::jpeg::JpegTiles;
use super::lossless::LosslessTiles;
use super::tiling::{Extent, Tile};
use crate::encode::input::color_model::ColorModel;
use crate::encode::input::ifd::Ifd;
use crate::encode::input::image_crate::decode_webp;
use crate::encode::input::reading::{ImageData, damaged, read_at};
use crate::encode::input::samples::Samples;
use crate::encode::input::stored::StoredPicture;
use crate::encode::input::tag::Tag;
use crate::error::{Error, Result, Warning};
use crate::limits::Budget;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scheme {
    Lossless(Lossless),
    /// With whether each row starts on a byte.
    Fax(EncodingMode, bool),
    Jpeg,
    OldJpeg,
    WebP,
}

impl Scheme {
    pub(super) fn of(ifd: &mut Ifd<'_>) -> Result<Self> {
        let name = match ifd.number_or(Tag::Compression, 1)? {
            0 | 1 => return Ok(Self::Lossless(Lossless::Uncompressed)),
            2 => return Ok(Self::Fax(EncodingMode::Group3_1D, true)),
            3 if ifd.number_or(Tag::T4Options, 0)? & 1 == 0 => return Ok(Self::Fax(EncodingMode::Group3_1D, false)),
            3 => return Ok(Self::Fax(EncodingMode::Group3_2D, false)),
            4 => return Ok(Self::Fax(EncodingMode::Group4, false)),
            5 => return Ok(Self::Lossless(Lossless::Lzw)),
            6 => return Ok(Self::OldJpeg),
            7 => return Ok(Self::Jpeg),
            8 | 32946 => return Ok(Self::Lossless(Lossless::Deflate)),
            32773 => return Ok(Self::Lossless(Lossless::PackBits)),
            34925 => return Ok(Self::Lossless(Lossless::Xz)),
            50000 => return Ok(Self::Lossless(Lossless::Zstandard)),
            50001 => return Ok(Self::WebP),
            9 | 10 | 34661 => "JBIG".to_owned(),
            33003 | 33005 | 34712 => "JPEG 2000".to_owned(),
            34887 => "LERC".to_owned(),
            50002 | 52546 => "JPEG XL".to_owned(),
            other => format!("scheme {other}"),
        };
        Err(Error::unsupported(format!("a TIFF compressed with {name} cannot be read; save it with LZW or Deflate")))
    }
}

enum TileCodec {
    Lossless(LosslessTiles),
    Fax(FaxTiles),
    Jpeg(JpegTiles),
    WebP,
}

pub(super) struct Decompressor {
    codec: TileCodec,
    channels: usize,
    /// Whether the bits of each stored byte run from the lowest.
    is_reversed: bool,
    /// What has been charged for compressed data, of which one tile's is held at a time.
    longest: u64,
    /// The first that a tile's decoder gave.
    warning: Option<Warning>,
}

impl Decompressor {
    pub(super) fn new(ifd: &mut Ifd<'_>, scheme: Scheme, samples: &Samples, budget: &mut Budget) -> Result<Self> {
        let codec = match scheme {
            Scheme::Lossless(lossless) => TileCodec::Lossless(LosslessTiles::new(ifd, lossless, samples)?),
            Scheme::Fax(..) if samples.bits != 1 || samples.channels_per_plane() != 1 => {
                return Err(damaged("a fax must have one bit a pixel"));
            }
            Scheme::Fax(mode, byte_aligned) => {
                let paper = if samples.model == ColorModel::GRAY { 0xFF } else { 0 };
                TileCodec::Fax(FaxTiles::new(mode, byte_aligned, paper, ifd.number_or(Tag::BadFaxLines, 0)? > 0))
            }
            _ if samples.bits != 8 => return Err(Error::unsupported("JPEG or WebP in a TIFF must have 8 bits")),
            Scheme::Jpeg => TileCodec::Jpeg(JpegTiles::new(ifd)?),
            Scheme::OldJpeg => TileCodec::Jpeg(JpegTiles::of_old_style(ifd, samples, budget)?),
            Scheme::WebP => TileCodec::WebP,
        };
        let is_reversed = ifd.number_or(Tag::FillOrder, 1)? == 2 && !matches!(codec, TileCodec::Jpeg(_));
        Ok(Self { codec, channels: samples.channels_per_plane(), is_reversed, longest: 0, warning: None })
    }

    /// Where the picture lies in one piece, whatever the strips are said to be.
    pub(super) fn whole_picture(&self) -> Option<Extent> {
        if let TileCodec::Jpeg(jpeg) = &self.codec { jpeg.whole_picture() } else { None }
    }

    pub(super) fn decompress(&mut self, file: &mut dyn ImageData, tile: Tile<'_>, budget: &mut Budget) -> Result<()> {
        let Extent { offset, length, .. } = tile.extent;
        let straighten = |bytes: &mut [u8]| {
            if self.is_reversed {
                bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
            }
        };
        // Plain samples need no copy, and their stated length is often wrong.
        if matches!(&self.codec, TileCodec::Lossless(lossless) if lossless.is_plain()) {
            file.seek(SeekFrom::Start(offset))?;
            file.read_exact(tile.rows)?;
            straighten(tile.rows);
            return Ok(());
        }
        budget.charge_bytes(length.saturating_sub(self.longest))?;
        self.longest = self.longest.max(length);
        let mut data = read_at(file, offset, length)?;
        straighten(&mut data);
        let mut working = budget.fresh();
        let picture = match &mut self.codec {
            TileCodec::Lossless(lossless) => return lossless.decode(&data, tile, &mut working),
            TileCodec::Fax(fax) => return fax.decode(&data, tile, &mut working),
            TileCodec::Jpeg(jpeg) => jpeg.decode(&data, &tile, &mut working)?,
            TileCodec::WebP => decode_webp(&mut Cursor::new(data), &mut working)?,
        };
        budget.charge_work(picture.samples.size.area() / 2)?;
        self.crop(picture, tile)
    }

    /// Copies from a picture that may be larger than the tile, and in WebP may lack an alpha that is all opaque.
    fn crop(&mut self, picture: StoredPicture, tile: Tile<'_>) -> Result<()> {
        let (Samples { size, channels, .. }, stride) = (picture.samples, tile.stride());
        let lacks_alpha = matches!(self.codec, TileCodec::WebP) && (channels, self.channels) == (3, 4);
        if size.width < tile.size.width || size.height < tile.size.height || (channels != self.channels && !lacks_alpha)
        {
            return Err(damaged("a strip or tile holds another picture than the tags describe"));
        }
        for (row, from) in tile.rows.chunks_exact_mut(stride).zip(picture.data.chunks(size.width as usize * channels)) {
            if lacks_alpha {
                let pixels = row.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0);
                pixels.for_each(|(pixel, &[red, green, blue])| *pixel = [red, green, blue, 255]);
            } else {
                row.copy_from_slice(&from[..stride]);
            }
        }
        self.warning = self.warning.take().or(picture.warnings.into_iter().next());
        Ok(())
    }

    pub(super) fn into_warnings(self) -> Result<Vec<Warning>> {
        if let TileCodec::Fax(fax) = self.codec { fax.into_warnings() } else { Ok(Vec::from_iter(self.warning)) }
    }
}
