//! Strips and tiles in JPEG coding.

use super::old_jpeg::OldJpeg;
use super::tiling::{Extent, Tile};
use crate::encode::input::ifd::Ifd;
use crate::encode::input::jpeg_stream::{END_OF_IMAGE, JpegStream, START_OF_IMAGE};
use crate::encode::input::samples::Samples;
use crate::encode::input::stored::StoredPicture;
use crate::encode::input::tag::Tag;
use crate::error::Result;
use crate::limits::Budget;

const YCBCR: u32 = 6;
/// Far more than all the tables that a stream can use.
const MOST_TABLE_BYTES: u64 = 1 << 14;

pub(super) enum JpegTiles {
    /// Each tile is a stream, less the segments that all share.
    Abbreviated {
        tables: Vec<u8>,
        is_ycbcr: bool,
    },
    OldStyle(OldJpeg),
}

impl JpegTiles {
    pub(super) fn new(ifd: &mut Ifd<'_>) -> Result<Self> {
        let tables = ifd.bytes(Tag::JpegTables, MOST_TABLE_BYTES)?;
        let tables = without_markers(&tables).to_vec();
        Ok(Self::Abbreviated { tables, is_ycbcr: ifd.number_or(Tag::Photometric, YCBCR)? == YCBCR })
    }

    pub(super) fn of_old_style(ifd: &mut Ifd<'_>, samples: &Samples, budget: &mut Budget) -> Result<Self> {
        OldJpeg::read(ifd, samples, budget).map(Self::OldStyle)
    }

    pub(super) fn whole_picture(&self) -> Option<Extent> {
        if let Self::OldStyle(old) = self { old.whole_picture } else { None }
    }

    pub(super) fn decode(&self, data: &[u8], tile: &Tile<'_>, budget: &mut Budget) -> Result<StoredPicture> {
        budget.charge_bytes(data.len() as u64)?;
        let (header, body, is_ycbcr) = match self {
            Self::Abbreviated { tables, is_ycbcr } => (tables.clone(), without_markers(data), *is_ycbcr),
            Self::OldStyle(old) => {
                let (header, body) =
                    old.header_for(without_markers(data), data.starts_with(&START_OF_IMAGE), tile.size);
                (header, body, true)
            }
        };
        // Not every writer ends its tiles, but one that the file's end cuts off must not pass for whole.
        let end: &[u8] = if tile.extent.is_cut && !data.ends_with(&END_OF_IMAGE) { &[] } else { &END_OF_IMAGE };
        let bytes = [&START_OF_IMAGE[..], &header, body, end].concat();
        let stream = JpegStream::new(&bytes);
        stream.decode(!is_ycbcr && !shows_luma_and_chroma(&stream), budget)
    }
}

fn without_markers(stream: &[u8]) -> &[u8] {
    let stream = stream.strip_prefix(&START_OF_IMAGE).unwrap_or(stream);
    stream.strip_suffix(&END_OF_IMAGE).unwrap_or(stream)
}

/// Some writers put an ordinary JPEG file in a strip, and call it RGB for what it decodes to.
fn shows_luma_and_chroma(stream: &JpegStream<'_>) -> bool {
    let is_subsampled = stream.components().windows(2).any(|pair| pair[0][1] != pair[1][1]);
    is_subsampled
        || stream.named(b"JFIF\0").next().is_some()
        || stream.named(b"Adobe").any(|payload| payload.get(6) == Some(&1))
}
