//! JPEG data, as JPEG files and the strips of TIFF files hold it.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::color_model::ColorModel;
use super::reading::{cut_short, damaged};
use super::samples::{Alpha, Samples};
use super::stored::StoredPicture;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::geometry::Size;
use crate::limits::Budget;

pub(super) const START_OF_IMAGE: [u8; 2] = [0xFF, 0xD8];
pub(super) const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];
pub(super) const START_OF_SCAN: u8 = 0xDA;
const PROGRESSIVE_FRAME: u8 = 0xC2;

/// A stream, parted where its first scan's coded data starts.
pub(super) struct JpegStream<'a> {
    bytes: &'a [u8],
    /// Markers with their payloads, up to the header of the first scan.
    pub(super) segments: Vec<(u8, &'a [u8])>,
    pub(super) rest: &'a [u8],
}

impl<'a> JpegStream<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        let (mut segments, mut rest) = (Vec::new(), bytes);
        while segments.last().is_none_or(|&(marker, _)| marker != START_OF_SCAN) && segments.len() < 1 << 16 {
            match *rest {
                [] => break,
                [0xFF, marker @ (0xC0..=0xCF | 0xDA..=0xFE), high, low, ref after @ ..] => {
                    let length = usize::from(u16::from_be_bytes([high, low])).saturating_sub(2);
                    let (payload, after) = after.split_at(length.min(after.len()));
                    segments.push((marker, payload));
                    rest = after;
                }
                [_, ref after @ ..] => rest = after,
            }
        }
        Self { bytes, segments, rest }
    }

    /// What follows `name` in the segments of applications that start with it.
    pub(super) fn named(&self, name: &[u8]) -> impl Iterator<Item = &'a [u8]> {
        let applications = self.segments.iter().filter(|(marker, _)| matches!(marker, 0xE0..=0xEF));
        applications.filter_map(move |(_, payload)| payload.strip_prefix(name))
    }

    pub(super) fn segment(&self, wanted: u8) -> Option<&'a [u8]> {
        self.segments.iter().rev().find(|&&(marker, _)| marker == wanted).map(|&(_, payload)| payload)
    }

    /// The header of the frame, with its marker.
    pub(super) fn frame(&self) -> Option<(u8, &'a [u8])> {
        let is_frame = |marker: u8| matches!(marker, 0xC0..=0xCF) && !matches!(marker, 0xC4 | 0xC8 | 0xCC);
        self.segments.iter().copied().find(|&(marker, payload)| is_frame(marker) && payload.len() >= 6)
    }

    pub(super) fn size(&self) -> Option<Size> {
        let (_, frame) = self.frame()?;
        let side = |at: usize| u16::from_be_bytes([frame[at], frame[at + 1]]).into();
        Some(Size::new(side(3), side(1)))
    }

    /// The id, the sampling factors and the table of each component.
    pub(super) fn components(&self) -> &'a [[u8; 3]] {
        self.frame().map_or(&[], |(_, frame)| frame[6..].as_chunks().0)
    }

    pub(super) fn has_end(&self) -> bool {
        self.rest.windows(2).rev().any(|pair| pair == END_OF_IMAGE)
    }

    /// The components, interleaved. Unless `keep_three`, luma and chroma become RGB.
    pub(super) fn decode(&self, keep_three: bool, budget: &mut Budget) -> Result<StoredPicture> {
        let coding = match self.frame() {
            Some((0xC9..=0xCB, _)) => "arithmetic-coded",
            Some((0xC3..=0xCF, _)) => "lossless or hierarchical",
            Some((_, [12, ..])) => "12-bit",
            _ => return self.decode_leniently(keep_three, budget),
        };
        Err(Error::unsupported(format!("{coding} JPEG data cannot be read; save it as an ordinary JPEG or a PNG")))
    }

    fn decode_leniently(&self, keep_three: bool, budget: &mut Budget) -> Result<StoredPicture> {
        // Only the lenient decoder takes two components. It would fill what is missing with grey and say nothing.
        match self.pixels(keep_three, self.components().len() != 2, budget) {
            Err(error) if error.kind() != ErrorKind::Damaged => Err(error),
            _ if !self.has_end() => Err(cut_short()),
            Err(error) => {
                let warnings = vec![Warning::new(format!("{error}; check this page"))];
                Ok(StoredPicture { warnings, ..self.pixels(keep_three, false, &mut budget.fresh())? })
            }
            stored => stored,
        }
    }

    fn pixels(&self, keep_three: bool, strict: bool, budget: &mut Budget) -> Result<StoredPicture> {
        let side = usize::from(u16::MAX);
        let options = DecoderOptions::default().set_strict_mode(strict).set_max_width(side).set_max_height(side);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(self.bytes), options);
        decoder.decode_headers().map_err(damaged)?;
        let space = match decoder.input_colorspace().unwrap_or(ColorSpace::RGB) {
            ColorSpace::YCbCr if !keep_three => ColorSpace::RGB,
            ColorSpace::YCCK => ColorSpace::CMYK,
            space => space,
        };
        decoder.set_options(options.jpeg_set_out_colorspace(space));
        let (width, height) = decoder.dimensions().unwrap_or_default();
        let mut samples = Samples::interleaved(Size::new(width as u32, height as u32), space.num_components(), 8);
        if space == ColorSpace::CMYK {
            (samples.model, samples.alpha) = (ColorModel::Cmyk, Alpha::None);
        }
        budget.charge_bytes(self.coefficient_bytes(samples.size))?;
        let mut data = samples.allocate(budget)?;
        if let Some(token) = budget.cancel_token().cloned() {
            decoder.set_cancel(move || token.is_cancelled());
        }
        let decoded = decoder.decode_into(&mut data);
        budget.poll()?;
        decoded.map(|()| StoredPicture::new(samples, data)).map_err(damaged)
    }

    /// A picture in several scans is held as 16-bit coefficients until the last.
    fn coefficient_bytes(&self, size: Size) -> u64 {
        let components = self.components().len();
        let in_first_scan = self.segment(START_OF_SCAN).and_then(<[u8]>::first).map_or(0, |&count| count.into());
        let has_one_scan = in_first_scan == components && self.segment(PROGRESSIVE_FRAME).is_none();
        if has_one_scan { 0 } else { 2 * components as u64 * size.area() }
    }
}
