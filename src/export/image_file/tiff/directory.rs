//! The image file directory of TIFF 6.0, section 2.

use super::{TiffCompression, TiffPage};
use crate::export::image_file::jpeg::halves_chroma;
use crate::raster::PixelFormat;

const IMAGE_WIDTH: u16 = 256;
const IMAGE_LENGTH: u16 = 257;
const BITS_PER_SAMPLE: u16 = 258;
const COMPRESSION: u16 = 259;
const PHOTOMETRIC_INTERPRETATION: u16 = 262;
const STRIP_OFFSETS: u16 = 273;
const SAMPLES_PER_PIXEL: u16 = 277;
const ROWS_PER_STRIP: u16 = 278;
const STRIP_BYTE_COUNTS: u16 = 279;
const X_RESOLUTION: u16 = 282;
const Y_RESOLUTION: u16 = 283;
const RESOLUTION_UNIT: u16 = 296;
const PREDICTOR: u16 = 317;
const CHROMA_SUBSAMPLING: u16 = 530;

const UNCOMPRESSED: u16 = 1;
const GROUP_4: u16 = 4;
const JPEG: u16 = 7;
const DEFLATE: u16 = 8;
const PACK_BITS: u16 = 32773;
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u16 = 1;
const RGB: u16 = 2;
const Y_CB_CR: u16 = 6;
const INCH: u16 = 2;
const HORIZONTAL_DIFFERENCING: u16 = 2;

/// The long values, which go at `values_start`, and the directory up to its link to the next.
/// Offsets are cut to 32 bits; the caller checks that the file is short enough.
pub(super) fn build(page: &TiffPage, strips_start: u64, values_start: u64) -> (Vec<u8>, Vec<u8>) {
    let compression = match page.compression {
        TiffCompression::None => UNCOMPRESSED,
        _ if page.format == PixelFormat::Bitonal => GROUP_4,
        TiffCompression::Deflate => DEFLATE,
        TiffCompression::PackBits => PACK_BITS,
        TiffCompression::Jpeg(_) => JPEG,
    };
    let (bits, photometric): (&[u16], _) = match page.format {
        PixelFormat::Bitonal => (&[1], WHITE_IS_ZERO),
        PixelFormat::Gray => (&[8], BLACK_IS_ZERO),
        _ => (&[8; 3], if compression == JPEG { Y_CB_CR } else { RGB }),
    };
    let offsets = page.strip_lengths().scan(strips_start, |next, length| Some(std::mem::replace(next, *next + length)));

    // Tags go in ascending order.
    let mut directory = Directory { values_start, values: Vec::new(), entries: Vec::new() };
    directory.longs(IMAGE_WIDTH, [page.size.width.into()]);
    directory.longs(IMAGE_LENGTH, [page.size.height.into()]);
    directory.shorts(BITS_PER_SAMPLE, bits);
    directory.shorts(COMPRESSION, &[compression]);
    directory.shorts(PHOTOMETRIC_INTERPRETATION, &[photometric]);
    directory.longs(STRIP_OFFSETS, offsets);
    directory.shorts(SAMPLES_PER_PIXEL, &[bits.len() as u16]);
    directory.longs(ROWS_PER_STRIP, [page.strip_rows.into()]);
    directory.longs(STRIP_BYTE_COUNTS, page.strip_lengths());
    directory.rational(X_RESOLUTION, page.dpi[0]);
    directory.rational(Y_RESOLUTION, page.dpi[1]);
    directory.shorts(RESOLUTION_UNIT, &[INCH]);
    if compression == DEFLATE {
        directory.shorts(PREDICTOR, &[HORIZONTAL_DIFFERENCING]);
    }
    if let (TiffCompression::Jpeg(quality), Y_CB_CR) = (page.compression, photometric) {
        directory.shorts(CHROMA_SUBSAMPLING, &[if halves_chroma(quality) { 2 } else { 1 }; 2]);
    }
    let count = (directory.entries.len() as u16).to_le_bytes();
    (directory.values, [&count, directory.entries.concat().as_slice()].concat())
}

struct Directory {
    values_start: u64,
    values: Vec<u8>,
    entries: Vec<Vec<u8>>,
}

#[derive(Clone, Copy)]
enum FieldType {
    Short = 3,
    Long = 4,
    Rational = 5,
}

impl Directory {
    fn shorts(&mut self, tag: u16, numbers: &[u16]) {
        self.add(tag, FieldType::Short, numbers.len(), numbers.iter().flat_map(|n| n.to_le_bytes()).collect());
    }

    fn longs(&mut self, tag: u16, numbers: impl IntoIterator<Item = u64>) {
        let bytes: Vec<_> = numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()).collect();
        self.add(tag, FieldType::Long, bytes.len() / 4, bytes);
    }

    fn rational(&mut self, tag: u16, number: f64) {
        let hundredths = (number * 100.0).round().max(1.0) as u32;
        self.add(tag, FieldType::Rational, 1, [hundredths, 100].map(u32::to_le_bytes).concat());
    }

    /// A value of more than four bytes is stored apart, and the entry holds its offset.
    fn add(&mut self, tag: u16, field_type: FieldType, count: usize, mut value: Vec<u8>) {
        if value.len() > 4 {
            let offset = (self.values_start + self.values.len() as u64) as u32;
            self.values.append(&mut value);
            value.extend(offset.to_le_bytes());
        }
        value.resize(4, 0);
        let head = [tag, field_type as u16].map(u16::to_le_bytes).concat();
        self.entries.push([&head[..], &(count as u32).to_le_bytes(), &value].concat());
    }
}
