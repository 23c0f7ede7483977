//! JPEG as section 22 of TIFF 6.0 had it, which no two writers read alike.
//!
//! The interchange tag may point at the whole picture, at a header alone, or nowhere. Strips are streams
//! of their own or bare coded data, whose tables lie in that header, in the first strip or in tags.

use super::tiling::Extent;
use crate::encode::input::ifd::Ifd;
use crate::encode::input::jpeg_stream::{JpegStream, START_OF_IMAGE, START_OF_SCAN};
use crate::encode::input::reading::{read_at, read_up_to};
use crate::encode::input::samples::Samples;
use crate::encode::input::tag::Tag;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Budget;

/// Unlike a baseline frame, it allows each component its own tables.
const EXTENDED_FRAME: u8 = 0xC1;
const HUFFMAN_TABLES: u8 = 0xC4;
const QUANTIZATION_TABLES: u8 = 0xDB;
const RESTART_INTERVAL: u8 = 0xDD;
/// How much is read in search of a header whose length is not given.
const HEADER_BYTES: u64 = 1 << 17;

/// What it takes to make a stream of a strip.
pub(super) struct OldJpeg {
    pub(super) whole_picture: Option<Extent>,
    /// Whole segments.
    tables: Vec<u8>,
    components: Vec<[u8; 3]>,
    /// The payload of the scan's header.
    scan: Vec<u8>,
}

impl OldJpeg {
    pub(super) fn read(ifd: &mut Ifd<'_>, samples: &Samples, budget: &mut Budget) -> Result<Self> {
        if samples.planar || samples.channels > 4 {
            return Err(Error::unsupported("old-style JPEG in separate planes cannot be read; save it anew"));
        }
        let (offset, length) = match ifd.number_or(Tag::JpegInterchangeFormat, 0)? {
            0 => (ifd.number_or(if ifd.has(Tag::TileOffsets) { Tag::TileOffsets } else { Tag::StripOffsets }, 0)?, 0),
            offset => (offset, ifd.number_or(Tag::JpegInterchangeFormatLength, 0)?),
        };
        let mut bytes = read_up_to(ifd.file, offset.into(), if length == 0 { HEADER_BYTES } else { length.into() })?;
        budget.charge_bytes(bytes.len() as u64)?;
        if !bytes.starts_with(&START_OF_IMAGE) {
            bytes.clear();
        }
        let header = JpegStream::new(&bytes);
        let covers_picture = |size: Size| size.width >= samples.size.width && size.height >= samples.size.height;
        let is_whole = length > 0 && header.has_end() && header.size().is_some_and(covers_picture);

        let components = match header.components() {
            [] => components_from_tags(ifd, samples.channels as u8)?,
            components => components.to_vec(),
        };
        let mut tables = Vec::new();
        if header.segment(QUANTIZATION_TABLES).is_none() || header.segment(HUFFMAN_TABLES).is_none() {
            tables = tables_from_tags(ifd, components.len())?;
        }
        if let Ok(interval @ 1..) = u16::try_from(ifd.number_or(Tag::JpegRestartInterval, 0)?) {
            tables.extend(segment(RESTART_INTERVAL, &[&interval.to_be_bytes()]));
        }
        for &(marker, payload) in &header.segments {
            if matches!(marker, HUFFMAN_TABLES | QUANTIZATION_TABLES | RESTART_INTERVAL) {
                tables.extend(segment(marker, &[payload]));
            }
        }
        // Tags give each component its own Huffman tables, and headers mostly one pair for all chroma.
        let last_table = if header.segment(HUFFMAN_TABLES).is_some() { 1 } else { 3 };
        let scan = header.segment(START_OF_SCAN).map_or_else(|| scan_of(&components, last_table), Vec::from);
        let whole_picture =
            is_whole.then_some(Extent { offset: offset.into(), length: bytes.len() as u64, is_cut: false });
        Ok(Self { whole_picture, tables, components, scan })
    }

    /// The segments that a tile lacks, and what of its data follows them.
    pub(super) fn header_for<'a>(&self, data: &'a [u8], is_stream: bool, size: Size) -> (Vec<u8>, &'a [u8]) {
        let mut header = self.tables.clone();
        let mut coded = data;
        if is_stream || data.starts_with(&[0xFF, START_OF_SCAN]) {
            let stream = JpegStream::new(data);
            // A first strip may carry the header of the whole picture.
            if stream.size().is_some_and(|stated| stated.height <= size.height || self.whole_picture.is_some()) {
                return (header, data);
            }
            for &(marker, payload) in &stream.segments {
                if matches!(marker, HUFFMAN_TABLES | QUANTIZATION_TABLES | RESTART_INTERVAL) {
                    header.extend(segment(marker, &[payload]));
                }
            }
            coded = stream.rest;
        }
        let sides = [size.height, size.width].map(|side| (side as u16).to_be_bytes());
        let count = [self.components.len() as u8];
        header.extend(segment(EXTENDED_FRAME, &[&[8], sides.as_flattened(), &count, self.components.as_flattened()]));
        header.extend(segment(START_OF_SCAN, &[&self.scan]));
        // Each strip is an interval between restarts, and may bring the marker of one along.
        if let [0xFF, 0xD0..=0xD7, rest @ ..] = coded {
            coded = rest;
        }
        if let [rest @ .., 0xFF, 0xD0..=0xD7] = coded {
            coded = rest;
        }
        (header, coded)
    }
}

fn segment(marker: u8, parts: &[&[u8]]) -> Vec<u8> {
    let payload = parts.concat();
    [&[0xFF, marker][..], &((payload.len() + 2) as u16).to_be_bytes(), &payload].concat()
}

fn components_from_tags(ifd: &mut Ifd<'_>, count: u8) -> Result<Vec<[u8; 3]>> {
    let luma_factors = match ifd.numbers(Tag::YCbCrSubSampling, 2)?[..] {
        _ if count != 3 => 0x11,
        [across @ 1..=4, down @ 1..=4] => (across << 4 | down) as u8,
        _ => 0x22,
    };
    Ok((0..count).map(|index| [index + 1, if index == 0 { luma_factors } else { 0x11 }, index]).collect())
}

fn scan_of(components: &[[u8; 3]], last_table: u8) -> Vec<u8> {
    let selectors =
        components.iter().zip(0..=u8::MAX).flat_map(|(&[id, ..], index)| [id, 0x11 * index.min(last_table)]);
    [components.len() as u8].into_iter().chain(selectors).chain([0, 63, 0]).collect()
}

/// Three tags list where each component's tables lie. A list that is too short repeats its last.
fn tables_from_tags(ifd: &mut Ifd<'_>, components: usize) -> Result<Vec<u8>> {
    let mut segments = Vec::new();
    for (tag, class) in [(Tag::JpegQTables, 0), (Tag::JpegDcTables, 0), (Tag::JpegAcTables, 0x10)] {
        let mut offsets = ifd.numbers(tag, 4)?;
        offsets.retain(|&offset| offset != 0);
        let Some(&last) = offsets.last() else { continue };
        offsets.resize(components.min(4), last);
        for (offset, index) in offsets.into_iter().zip(0..) {
            // A Huffman table is the number of its codes of each length, and then their values.
            let (marker, length) = match tag {
                Tag::JpegQTables => (QUANTIZATION_TABLES, 64),
                _ => (HUFFMAN_TABLES, read_at(ifd.file, offset, 16)?.iter().fold(16, |sum, &n| sum + u64::from(n))),
            };
            segments.extend(segment(marker, &[&[class | index], &read_at(ifd.file, offset, length)?]));
        }
    }
    Ok(segments)
}
