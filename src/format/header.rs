//! What the first bytes of a chunk say, without decoding it.

use super::directory::parse_include;
use super::info::Info;
use crate::codec::iw44;
use crate::cursor::Cursor;
use crate::error::Result;
use crate::geometry::Size;
use crate::iff::ChunkId;

/// The fields at the start of a chunk.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Header {
    /// Of `INFO`.
    Info(Info),
    /// The id that an `INCL` chunk names.
    Include(Vec<u8>),
    /// Of `FGbz`.
    #[non_exhaustive]
    Palette {
        /// The version of its layout; 0 is the only one known.
        version: u8,
        /// How many colours it has.
        colors: u16,
    },
    /// Of `BG44`, `FG44`, `TH44`, `BM44` or `PM44`.
    #[non_exhaustive]
    Wavelet {
        /// Its place among the chunks of its picture, counting from 0.
        serial: u8,
        /// How many slices it adds.
        slices: u8,
        /// What the first chunk says of the picture.
        picture: Option<WaveletPicture>,
    },
    /// The chunk is empty, or has no fields that we know.
    None,
}

/// The picture that a series of IW44 chunks codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WaveletPicture {
    /// In pixels of the layer.
    pub size: Size,
    /// Whether it has colour, or is grey.
    pub is_color: bool,
    /// Major and minor.
    pub version: (u8, u8),
}

impl Header {
    /// No header is longer.
    pub(crate) const MOST_BYTES: u64 = 1024;

    /// `head` gives the start of the payload, and is called only if the chunk has a header.
    pub(crate) fn read(id: ChunkId, length: u64, head: impl FnOnce() -> Result<Vec<u8>>) -> Result<Self> {
        Ok(match id {
            _ if length == 0 => Self::None,
            ChunkId::INFO => Self::Info(Info::parse(&head()?)?),
            ChunkId::INCL => Self::Include(parse_include(&head()?).into()),
            ChunkId::FGBZ => {
                let head = head()?;
                let mut cursor = Cursor::new(&head);
                Self::Palette { version: cursor.u8()? & 0x7F, colors: cursor.u16()? }
            }
            ChunkId::BG44 | ChunkId::FG44 | ChunkId::TH44 | ChunkId::BM44 | ChunkId::PM44 => {
                let iw44::Header { serial, slices, picture } = iw44::Header::parse(&head()?)?;
                let picture =
                    picture.map(|it| WaveletPicture { size: it.size, is_color: it.is_color, version: it.version });
                Self::Wavelet { serial, slices, picture }
            }
            _ => Self::None,
        })
    }
}
